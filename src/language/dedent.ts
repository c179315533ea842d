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
  let indent: string | undefined
  for (const line of lines) {
    if (indent !== undefined && line.startsWith(indent)) continue
    const own = /^[ \t]*(?=[^ \t])/.exec(line)?.[0]
    if (own === undefined) continue
    indent ??= own
    while (!own.startsWith(indent)) indent = indent.slice(0, -1)
  }
  let text = ''
  for (const line of lines) text += `${line.startsWith(indent ?? '') ? line.slice(indent?.length) : ''}\n`
  return { text, indent, closing }
}
