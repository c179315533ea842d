// Reads several versions of a golden line side by side, and finds the tokens in which they differ. Each gets the
// narrowest span that fits them all, so that a length, a unit or a prefix which they share stays checked. Versions
// that differ in words have no such reading.
import type { Range } from '../language/find-values.js'
import { builtInSpan, type NamedSpan, RULING } from '../language/named-spans.js'
import { getOrCreate } from '../support/multimap.js'
import { byteList, hexStep, randomToken, sharedLetters, withoutSharedEnd } from './random-tokens.js'
import { allSame, SideBySide, type TokenStep } from './side-by-side.js'

export interface LineToken {
  /** What it is: the name of a built-in span, `padding` or `comma`. */
  readonly kind: string
  /** What goes between the brackets of its tag, such as `:hex(40)`. */
  readonly span: string
  /** Its text in each version. */
  readonly values: readonly string[]
  readonly differs: boolean
  /** Its place in the first version. */
  readonly place: Range
}

export const ANY_SPACES = '/ */'

/** Tokens with inner punctuation, which are taken whole. Of two that are equally long, the first is the narrower. */
const WHOLE = ['uuid', 'timestamp', 'date', 'time', 'datetime', 'epoch', 'ip', 'semver', 'duration', 'bytes']
const MAY_START_WHOLE =
  /\d|[A-Fa-f\d]{8}-|[A-Z][a-z]{2,8},? +[\dA-Z]|[a-fA-F]{0,4}::|[a-fA-F][\da-fA-F]{0,3}:/y
const ATOM = /v(?=\d+\.\d)|[\p{L}\p{M}]+(?![\p{L}\p{M}\p{N}])|[\p{L}\p{M}\p{N}]+| +|[\s\S]/uy
const END = String.raw`(?![\p{L}\p{N}])`
const GROUPED = String.raw`/\d[\d,]*(?:\.\d+)?/`

/** Plain tokens, from the narrowest span to the widest. */
const PLAIN: readonly (readonly [span: string, regex: RegExp])[] = [
  [':hex', new RegExp(`(?<=0x)[0-9a-fA-F]+${END}`, 'uy')],
  [':int', /-?\d+(?![\p{L}\p{N}]|\.\d|,\d{3}(?!\d))/uy],
  [':number', /-?\d+(?:\.\d+|(?!\.\d))(?:[eE][-+]?\d{1,3})?(?![\p{L}\p{N}]|,\d{3}(?!\d))/uy],
  [GROUPED, new RegExp(String.raw`\d{1,3}(?:,\d{3})*(?:\.\d+|(?!\.\d))${END}`, 'uy')],
  [':hex', new RegExp(`(?:[0-9a-f]{4,}|[0-9A-F]{4,})${END}`, 'uy')],
  // A number with a unit that no span knows.
  [':int', /-?\d+(?=\p{L}+(?![\p{L}\p{N}]))/uy],
  [':number', /-?\d+(?:\.\d+)?(?=\p{L}+(?![\p{L}\p{N}]))/uy],
]
const BORDER = new RegExp(`(${RULING})\\1+`, 'y')
/** A number after such a word is a random token, and its length is no accident. */
const NAMES_A_CODE = /(?<![a-z])(?:id|code|otp|pin|token|nonce|order|ticket|invoice|ref)[^a-z\d]{1,4}$/i

const NAMES_A_PORT = /(?:port[^a-z\d]{1,4}|(?:localhost|\.\d+|\]):)$/i

const stickies = new Map<string, RegExp>()

/** With `directories`, those of different names count as one token. */
export function varyingTokens(versions: readonly string[], directories = false): LineToken[] | undefined {
  return tokensOf(versions, directories)?.filter(({ differs }) => differs)
}

/** Also gives the numbers, dates and times that are the same in every version. */
export function tokensOf(versions: readonly string[], directories = false): LineToken[] | undefined {
  const reader = new SideBySide(versions)
  const tokens: LineToken[] = []
  while (!reader.done) {
    const start = reader.position
    const step = nextStep(reader) ?? (directories ? directory(reader) : undefined)
    if (!step) return undefined
    reader.advance(step.values)
    const { kind, span, values } = step
    if (kind && span)
      tokens.push({
        kind,
        span,
        values: values.slice(),
        differs: !allSame(values),
        place: { start, end: reader.position },
      })
  }
  return tokens
}

function nextStep(reader: SideBySide): TokenStep | undefined {
  const tags = reader.tags()
  if (tags?.every(Boolean)) return allSame(tags) ? { values: tags } : undefined
  if (tags) return padding(reader)
  const whole = reader.match(/0x(?=[\da-fA-F]+(?![\p{L}\p{N}]))/uy)
  if (whole) return { values: whole }
  const known = byteList(reader) ?? wholeToken(reader)
  if (known) return known
  const border = reader.match(BORDER)
  if (border && allSame(border.map((run) => run.charAt(0))))
    return { kind: 'padding', span: ':border', values: border }
  const atoms = reader.match(ATOM)
  const plain = !atoms || !allSame(atoms) || /^\d/.test(atoms[0] as string) ? plainToken(reader) : undefined
  if (plain) return plain
  if (atoms && allSame(atoms)) return { values: atoms }
  return padding(reader) ?? sharedLetters(reader) ?? randomToken(reader)
}

function padding(reader: SideBySide): TokenStep | undefined {
  const values = reader.match(/ */y) as string[]
  if (!values.some(Boolean)) return undefined
  return { kind: 'padding', span: values.every(Boolean) ? ':spaces' : ANY_SPACES, values }
}

function wholeToken(reader: SideBySide): TokenStep | undefined {
  if (!reader.match(MAY_START_WHOLE)) return undefined
  let best: { kind: string; values: string[] } | undefined
  for (const kind of WHOLE) {
    const sticky = getOrCreate(
      stickies,
      kind,
      () => new RegExp((builtInSpan(kind) as NamedSpan).finder.source, 'uy'),
    )
    const values = reader.match(sticky)
    // A line and a column look like a time.
    if (kind === 'time' && values?.some((value) => /^\d:\d\d$/.test(value))) continue
    if (values && values.join('').length > (best?.values.join('').length ?? 0)) best = { kind, values }
  }
  if (!best) return undefined
  const { kind, values } = best
  // A size keeps its unit, and its number is read as any other.
  const hasOneUnit = allSame(values.map((value) => value.replace(/^[\d.,]+/, '')))
  if (kind === 'bytes' && hasOneUnit) return undefined
  return { kind, span: kind === 'epoch' ? epochSpan(values) : `:${kind}`, values }
}

/** The number of digits tells seconds from milliseconds. */
function epochSpan(values: readonly string[]): string {
  const lengths = values.map((value) => String(value.split('.')[0]?.length))
  if (!allSame(lengths)) return ':epoch'
  return values.some((value) => value.includes('.'))
    ? String.raw`/\d{${lengths[0]}}(?:\.\d+)?/`
    : `:int(${lengths[0]})`
}

function plainToken(reader: SideBySide): TokenStep | undefined {
  for (const [span, regex] of PLAIN) {
    const values = reader.match(regex)
    if (!values || !allSame(reader.match(/\p{L}*/uy, values) ?? [])) continue
    if (span === ':int') return { kind: 'int', span: intSpan(values, reader.textBefore(20)), values }
    if (span !== ':hex')
      return { kind: 'number', span: (span === ':number' && nearSpan(values)) || span, values }
    // Words such as "face" and "dead" are hex too.
    if (values.some((value) => /\d/.test(value) || value.length > 6) || reader.textBefore(2) === '0x')
      return hexStep(values)
  }
  return undefined
}

/** A count or a pid has the same length by chance. A code, a number that is padded with zeros and a date do not. */
function intSpan(values: readonly string[], before: string): string {
  const length = values[0]?.length ?? 0
  if (values.some((value) => value.length !== length)) return ':int'
  const isPadded = values.some((value) => /^0\d/.test(value))
  const isDate = values.every((value) => /^20\d\d[01]\d[0-3]\d$/.test(value))
  // The ports that a system hands out all have five digits.
  const isPort =
    NAMES_A_PORT.test(before) && values.every((value) => Number(value) >= 32768 && Number(value) < 65536)
  return isPadded || isDate || isPort || (length >= 6 && NAMES_A_CODE.test(before))
    ? `:int(${length})`
    : ':int'
}

/** The roundest number that all the values agree with to six digits, as results of floating-point sums do. */
function nearSpan(values: readonly string[]): string | undefined {
  const numbers = values.map(Number)
  for (let digits = 1; digits <= 15 && !allSame(values); digits++) {
    const centre = Number(numbers[0]?.toPrecision(digits))
    if (numbers.every((number) => Math.abs(number - centre) <= Math.abs(centre) / 2e6))
      return `:near(${centre})`
  }
  return undefined
}

function directory(reader: SideBySide): TokenStep | undefined {
  const paths = reader.match(/(?<=(?:^|[\s"'(=])\/(?:[^\s"'<>|/]+\/)*)[^\s"'<>|]+(?=\/)/y)
  return paths && { kind: 'path', span: ':path', values: withoutSharedEnd(paths, /(?=\/)/) }
}
