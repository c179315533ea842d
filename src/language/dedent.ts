import { isBlank } from './golden-text.js'

/** Whether a template literal's text starts on a line of its own. */
export function isBlock(literal: string): boolean {
  return /^[ \t]*\n/.test(literal)
}

/** The lines of such a block, without the indentation that they share. `closing` is that of its last backtick. */
export function dedent(block: string): {
  text: string
  indent: string | undefined
  closing: string | undefined
} {
  const lines = block.split('\n').slice(1)
  const closing = isBlank(lines.at(-1) ?? '') ? lines.pop() : undefined
  const indents = lines.filter((line) => !isBlank(line)).map((line) => /^[ \t]*/.exec(line)?.[0] as string)
  let indent = indents[0] ?? ''
  for (const other of indents) while (!other.startsWith(indent)) indent = indent.slice(0, -1)
  return {
    text: lines.map((line) => `${line.startsWith(indent) ? line.slice(indent.length) : ''}\n`).join(''),
    indent: indents.length > 0 ? indent : undefined,
    closing,
  }
}
