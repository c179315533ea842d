import { isBlank } from './golden-text.js'

/**
 * The lines of a template literal that starts on a line of its own, without the indentation that they share.
 */
export function dedent(literal: string): { text: string; indent: string } {
  const lines = literal.split('\n').slice(1)
  const closing = lines.length > 0 && isBlank(lines.at(-1) as string) ? (lines.pop() as string) : undefined
  const indents = lines.filter((line) => !isBlank(line)).map((line) => /^[ \t]*/.exec(line)?.[0] as string)
  let indent = indents[0] ?? closing ?? ''
  for (const other of indents) while (!other.startsWith(indent)) indent = indent.slice(0, -1)
  return {
    text: lines.map((line) => `${line.startsWith(indent) ? line.slice(indent.length) : ''}\n`).join(''),
    indent,
  }
}
