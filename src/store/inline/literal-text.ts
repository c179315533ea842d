// A golden as a literal in source code, both ways.
import { dedent, isBlock } from '../../language/dedent.js'
import { isBlank } from '../../language/golden-text.js'
import { unicodeEscape } from '../../support/safe-text.js'

/** Reading removes the indentation that all lines share. Where that is the golden's own, this line holds the edge. */
const MARGIN = '<< # margin >>\n'
/** What a template literal would change, or an editor. */
const UNSAFE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\p{Surrogate}]/gu

export interface Layout {
  /** Of the golden's lines, and of the closing backtick. */
  readonly indent: string
  readonly closing: string
  readonly eol: string
  /** Whether even a single line stands on its own. */
  readonly block: boolean
  /** Whether to write `String.raw`, where that can hold the golden. */
  readonly raw: boolean
}

/** The golden that a literal's value stands for, and how many of the literal's lines come before it. */
export function goldenIn(value: string): { text: string; skipped: number } {
  if (!isBlock(value))
    return { text: value === '' || value.endsWith('\n') ? value : `${value}\n`, skipped: 0 }
  const { text } = dedent(value)
  return text.startsWith(MARGIN) ? { text: text.slice(MARGIN.length), skipped: 2 } : { text, skipped: 1 }
}

export function literalFor(golden: string, { indent, closing, eol, block, raw }: Layout): string {
  if (golden === '') return '``'
  const lines = golden.replace(/\n$/, '').split('\n')
  const flush = lines.some((line) => /^[^ \t]/.test(line)) && !golden.startsWith(MARGIN)
  const body = [...(flush ? [] : [MARGIN.trimEnd()]), ...lines].map((line) => line && indent + line)
  const value =
    block || lines.length > 1 || isBlank(golden.trim())
      ? `\n${body.join('\n')}\n${closing}`
      : (lines[0] as string)
  const staysRaw = raw && !/`|\$\{|\\$/.test(value) && value.search(UNSAFE) < 0
  const code = staysRaw
    ? `String.raw\`${value}\``
    : `\`${value.replace(/[\\`]|\$(?=\{)/g, '\\$&').replace(UNSAFE, unicodeEscape)}\``
  return code.replaceAll('\n', eol)
}
