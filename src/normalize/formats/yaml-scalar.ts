import { quote, type Scalar } from './data.js'

const WORD = /^(?:~|null|true|false|yes|no|on|off|y|n|<<|=|[-+]?\.(?:inf|nan))$/i
const NUMBER = /^[-+]?(?:0b[01_]+|0o[0-7_]+|0x[\da-f_]+|(?:\d[\d_:]*(?:\.[\d_]*)?|\.[\d_]+)(?:e[-+]?\d+)?)$/i
const DATE = /^\d{4}-\d\d?-\d\d?(?:$|(?:t| +)\d\d?:\d\d?:\d[-+\d.:z ]*$)/i

const LOOKS_LIKE_SYNTAX = /^[ ,[\]{}#&*!|>'"%@`]|^[-?](?: |$)|^(?:---|\.\.\.)|: | #|[: ]$|[\t\n]/
const NEEDS_ESCAPE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/u
const UNFIT_FOR_BLOCK = /^\s|[ \t](?:\n|$)|\n\n$/

/**
 * Whether a YAML 1.1 or 1.2 parser would read this text, unquoted, as something other than a string. The
 * version that the output is meant for is unknown, so `no` and `"no"` must stay different.
 */
export function looksTyped(text: string): boolean {
  return WORD.test(text) || NUMBER.test(text) || DATE.test(text)
}

/** The scalar on one line, without its tag. */
export function formatScalar({ kind, text }: Scalar): string {
  if (kind === 'literal') return text
  const bare = text !== '' && !looksTyped(text) && !LOOKS_LIKE_SYNTAX.test(text) && !NEEDS_ESCAPE.test(text)
  return bare ? text : quote(text)
}

/** A string of several lines as a `|` block, or undefined if a block would hide some of its characters. */
export function formatBlock({ text }: Scalar): { header: string; lines: string[] } | undefined {
  if (!text.includes('\n') || UNFIT_FOR_BLOCK.test(text) || NEEDS_ESCAPE.test(text)) return undefined
  return text.endsWith('\n')
    ? { header: '|', lines: text.slice(0, -1).split('\n') }
    : { header: '|-', lines: text.split('\n') }
}
