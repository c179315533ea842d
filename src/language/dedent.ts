import { isBlank } from './golden-text.js'

/** Whether a template literal's text starts on a line of its own. */
export function isIndentedBlock(literal: string): boolean {
  return /^[ \t]*\n/.test(literal)
}

interface Dedented {
  readonly text: string
  /** The indentation that was removed. Undefined if every line is blank. */
  readonly indent: string | undefined
  /** The indentation of the closing backtick, if that has a line of its own. */
  readonly closing: string | undefined
}

/**
 * Removes the indentation that all lines of a template literal share. A tab and a space are different
 * indentation, unless `tabIsSpace` is set, as it is for named patterns.
 */
export function dedent(block: string, { tabIsSpace = false } = {}): Dedented {
  const lines = block.split('\n').slice(1)
  const closing = isBlank(lines.at(-1) ?? '') ? lines.pop() : undefined
  const hasIndent = (line: string, indent: string): boolean =>
    (tabIsSpace ? line.replaceAll('\t', ' ') : line).startsWith(indent)
  let indent: string | undefined
  for (const line of lines.filter((one) => !isBlank(one))) {
    const own = line.slice(0, line.search(/[^ \t]/))
    indent ??= tabIsSpace ? ' '.repeat(own.length) : own
    while (!hasIndent(own, indent)) indent = indent.slice(0, -1)
  }
  const shared = indent ?? ''
  const text = lines.map((line) => `${hasIndent(line, shared) ? line.slice(shared.length) : ''}\n`).join('')
  return { text, indent, closing }
}
