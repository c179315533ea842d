// A format in Day.js's tokens, and whether some time in a period is written as a given text.
//
// A text such as `Fri 23:59` names no one time, so it is not parsed. The search starts at the beginning of the
// period, and moves on by the coarsest token that Day.js prints otherwise than the text has it.
import { loadDayjs } from '../support/lazy-imports.js'
import { quoteRegex } from '../support/quote-regex.js'

/** In milliseconds since 1970. Both ends belong to it. */
export interface Period {
  readonly from: number
  readonly to: number
}

export interface TimeFormat {
  /** What a time in this format looks like. */
  readonly regex: RegExp
  /** The offsets from UTC, in milliseconds, with which a text that names none may be written in this period. */
  zonesIn(period: Period): number[]
  fits(text: string, period: Period, zones: readonly number[]): boolean
}

const UNITS = ['year', 'month', 'day', 'hour', 'minute', 'second', 'millisecond'] as const

type Unit = (typeof UNITS)[number]

const raw = String.raw
const DAY = raw`3[01]|[12]\d|[1-9]`

/** Each token's regex, and the unit by which it changes. */
const TOKENS: Readonly<Record<string, readonly [matches: string, unit?: Unit]>> = {
  YYYY: [raw`[1-9]\d{3}`, 'year'],
  YY: [raw`\d\d`, 'year'],
  MMMM: ['[A-Z][a-z]{2,8}', 'month'],
  MMM: ['[A-Z][a-z]{2}', 'month'],
  MM: ['1[0-2]|0[1-9]', 'month'],
  M: ['1[0-2]|[1-9]', 'month'],
  DD: [raw`3[01]|[12]\d|0[1-9]`, 'day'],
  Do: [`(?:${DAY})(?:st|nd|rd|th)`, 'day'],
  D: [DAY, 'day'],
  dddd: ['[A-Z][a-z]{2,5}day', 'day'],
  ddd: ['[A-Z][a-z]{2}', 'day'],
  dd: ['[A-Z][a-z]', 'day'],
  d: ['[0-6]', 'day'],
  HH: [raw`2[0-3]|[01]\d`, 'hour'],
  H: [raw`2[0-3]|1?\d`, 'hour'],
  hh: ['1[0-2]|0[1-9]', 'hour'],
  h: ['1[0-2]|[1-9]', 'hour'],
  A: ['[AP]M', 'hour'],
  a: ['[ap]m', 'hour'],
  mm: [raw`[0-5]\d`, 'minute'],
  m: [raw`[1-5]?\d`, 'minute'],
  ss: [raw`[0-5]\d`, 'second'],
  s: [raw`[1-5]?\d`, 'second'],
  SSS: [raw`\d{3}`, 'millisecond'],
  ZZ: [raw`[+-](?:0\d|1[0-4])[0-5]\d`],
  Z: [raw`[+-](?:0\d|1[0-4]):[0-5]\d`],
  X: [raw`[1-9]\d*|0`],
  x: [raw`[1-9]\d*|0`],
}

/** Tokens that print the number of their unit, so that the search can jump to it. */
const COUNTING = /^(?:YYYY|MM?|D[Do]?|HH?|mm?|ss?|SSS)$/
/** Text in brackets, a run of one letter, or any other character. */
const PIECE = /\[([^\]]+)\]|Do|([A-SU-Za-z[])\2*|./gs
/** An offset from UTC as literal text, such as `-0500`, `+05` or `GMT-5`. */
const OTHER_ZONE = /[+-](?!00:?00)\d\d:?\d\d|(?:\+|UTC-|GMT-)0?[1-9]/i
/** Far more than the rarest true text needs, which is a weekday and February 29. */
const MAX_MOVES = 2000
const MINUTE = 60_000

/** The format, or what is wrong with it. */
export function timeFormat(format: string): TimeFormat | string {
  const tokens: string[] = []
  let source = ''
  let widths = ''
  for (const [piece, bracketed, letter] of format.matchAll(PIECE)) {
    const [matches] = Object.hasOwn(TOKENS, piece) ? (TOKENS[piece] ?? []) : []
    if (letter && !matches)
      return `"${piece}" is no token of a time. The tokens are ${Object.keys(TOKENS).join(' ')}, and other letters go in [brackets]`
    if (matches) tokens.push(piece)
    source += matches ? `(${matches})` : quoteRegex(bracketed ?? piece)
    if (/^[MDHhms]$/.test(piece)) widths += '?'
    else if (!COUNTING.test(piece) && !/^(?:YY|hh|d|\d)$/.test(piece)) widths += ' '
  }
  const isEpoch = tokens.some((token) => /^x$/i.test(token))
  const zoneAt = tokens.findIndex((token) => token.startsWith('Z'))
  if (!isEpoch && tokens.every((token) => token.startsWith('Z'))) return 'the format has no token of a time'
  if (isEpoch && tokens.length > 1) return 'X and x take no other token beside them'
  if (new Set(tokens).size < tokens.length) return 'the format has a token twice'
  if (OTHER_ZONE.test(format)) return 'a zone other than +00:00 needs the token Z or ZZ'
  if (widths.includes('??')) return 'two numbers of varying width need text between them'

  const whole = new RegExp(`^${source}$`)
  const saysUtc = /\[[^\]]*\b(?:Z|UTC|GMT)\b|\+00:?00/i.test(format)
  const fields = UNITS.flatMap((unit) =>
    tokens.flatMap((token, at) => (TOKENS[token]?.[1] === unit ? { token, unit, at } : [])),
  )
  return {
    regex: new RegExp(source),
    zonesIn: ({ from, to }) =>
      saysUtc ? [0] : [...new Set([0, ...[from, to].map((time) => loadDayjs()(time).utcOffset() * MINUTE)])],
    fits(text, { from, to }, zones): boolean {
      const texts = whole.exec(text)?.slice(1)
      if (!texts) return false
      if (isEpoch) {
        const size = tokens[0] === 'X' ? 1000 : 1
        return Number(texts[0]) >= Math.floor(from / size) && Number(texts[0]) <= to / size
      }
      const wanted = fields.map((field) => ({ ...field, text: texts[field.at] as string }))
      const named = texts[zoneAt]
      return (named ? [offsetOf(named)] : zones).some((zone) => isShown(wanted, from + zone, to + zone))
    },
  }
}

function offsetOf(zone: string): number {
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(-2))
  return (zone.startsWith('-') ? -minutes : minutes) * MINUTE
}

/** Whether a clock in UTC shows all these fields at once, at some time. They come coarsest first. */
function isShown(
  fields: readonly { token: string; unit: Unit; text: string }[],
  from: number,
  to: number,
): boolean {
  let time = loadDayjs().utc(from)
  for (let moves = 0; moves < MAX_MOVES && time.valueOf() <= to; moves++) {
    const wrong = fields.find(({ token, text }) => time.format(token) !== text)
    if (!wrong) return true
    const { token, unit, text } = wrong
    const ahead = COUNTING.test(token)
      ? Number.parseInt(text, 10) - Number.parseInt(time.format(token), 10)
      : 1
    const larger = UNITS[UNITS.indexOf(unit) - 1]
    if (ahead > 0) time = time.startOf(unit).add(ahead, unit)
    else if (larger) time = time.startOf(larger).add(1, larger)
    else return false
  }
  return false
}
