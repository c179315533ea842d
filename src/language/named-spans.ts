// The named spans. What each built-in one matches is part of the file format.
import { type Limit, Span } from '../engine/span.js'
import { getOrCreate } from '../support/multimap.js'
import { DATETIME } from './date-spellings.js'
import type { Period } from './time-format.js'
import { datetimeSpan, nowSpan } from './time-spans.js'

export interface NamedSpan {
  readonly span: Span
  /** What a mutable rule with this name searches for. Built-in ones find only whole tokens. */
  readonly finder: RegExp
}

const raw = String.raw
const DECIMAL = raw`\d+(?:\.\d+)?`
/** With or without commas between the thousands. */
const AMOUNT = raw`(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?`
const DATE = raw`\d{4}-\d{2}-\d{2}`
const TIME = raw`(?:2[0-3]|[01]?\d):[0-5]\d(?::[0-6]\d(?:\.\d+|,\d{3})?)?`
const TIME_UNIT = '(?:(?:nano|micro|milli)?seconds?|secs?|minutes?|mins?|hours?|days?|[nuµμm]s|[smhd])'
const LABELS = raw`[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*`
const HEX = '[0-9a-fA-F]'
export const SEGMENT = raw`[\p{L}\p{N}\p{M}_.@~+%-]`

const OCTET = raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`
const IPV4 = raw`${OCTET}(?:\.${OCTET}){3}`
const GROUP = `${HEX}{1,4}`
const IPV6 = `(?:${GROUP}:){7}${GROUP}|(?:${GROUP}(?::${GROUP}){0,6})?::(?:(?:${GROUP}:){0,6}(?:${IPV4}|${GROUP}))?`
const URL = raw`[A-Za-z][A-Za-z0-9+.-]{0,31}://[^\s"'<>]+`
export const RULING = '[─━═┄┅┈┉╌╍▔▁―—⎯=_~*#+·.-]'
/** A bundler's hash, or a random-looking mix of letters and digits, or of upper and lower case. */
const OPAQUE = raw`(?<=\w-)[A-Z\d]{8}(?=\.[a-z])|(?=[A-Za-z\d]{6})(?!(?:[A-Za-z]*[a-z]{3}\d+(?:[A-Z]?[a-z]{3,})*|[a-z]+\d+[a-z]{4,})(?![A-Za-z\d]))(?=[A-Za-z\d]{0,64}?(?:\d[A-Za-z]+\d|[A-Za-z]\d+[A-Za-z]|[a-z][A-Z]{1,2}[a-z]?[A-Z][a-z][A-Z]|[A-Z][a-z][A-Z]{2}[a-z]))[A-Za-z\d]+(?:[_-]+(?![a-z]{3,}(?![A-Za-z\d]))[A-Za-z\d]+)*`

/** What base64 has and names do not: capitals and digits in quick turns. */
const CASE_TURNS = raw`\d[A-Za-z]{1,2}\d[A-Za-z]|[a-z][A-Z]{1,2}[a-z]?[A-Z][a-z][A-Z\d]|[A-Z][a-z][A-Z]{2}[a-z\d]|[A-Z]\d[a-z][A-Z\d]`

const ALNUM = raw`[\p{L}\p{N}]`
/** Not inside a word or a colour code. The `m` that ends a colour code does not count as a letter. */
export const WORD_START = raw`(?:(?<![\p{L}\p{N}\p{M}])|(?<=\x1b\[[\d;]*m))(?<!\x1b\[[\d;]*)`
const WORD_END = `(?!${ALNUM})`

interface Definition {
  readonly matches: string
  readonly before?: string
  readonly after?: string
  readonly finds?: string
  /** Set where the regex's first choice may be shorter than another. */
  readonly ambiguous?: true
}

const BUILT_IN: Readonly<Record<string, Definition>> = {
  uuid: { matches: `${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}` },
  timestamp: { matches: raw`${DATE}[T ]${TIME}(?:Z| ?[+-]\d{2}:?\d{2}| UTC)?` },
  date: { matches: DATE, after: raw`(?!\d)` },
  time: {
    matches: raw`${TIME}(?:[ \u202f]?[AP]M)?`,
    before: raw`(?:${WORD_START}(?<!${ALNUM}:)|(?<=\dT))`,
    after: raw`(?!\d)`,
  },
  datetime: {
    matches: DATETIME,
    after: raw`(?![\p{L}\p{N}]|[./]\d)`,
    before: raw`${WORD_START}(?<!\d[./])`,
    ambiguous: true,
  },
  epoch: { matches: raw`[1-9]\d{9}(?:\d{3}){0,3}(?:\.\d+)?`, before: raw`${WORD_START}(?<!\d\.)(?=[12])` },
  ip: {
    matches: `${IPV6}|${IPV4}`,
    before: raw`${WORD_START}(?<!\d\.|${HEX}:(?!\d+\.))`,
    after: raw`(?!${ALNUM}|\.\d)`,
    finds: `(?=[:a-fA-F]*\\d)(?:${IPV6}|${IPV4})`,
    ambiguous: true,
  },
  url: { matches: URL, finds: raw`${URL}(?<![.,;:!?)\]}\x60])`, after: '' },
  semver: {
    matches: raw`\d+\.\d+\.\d+(?:-${LABELS})?(?:\+${LABELS})?`,
    before: raw`(?:${WORD_START}(?<!\d\.)|(?<=${WORD_START}v))`,
    after: raw`(?!\.?\d)`,
  },
  duration: { matches: `${AMOUNT} ?${TIME_UNIT}(?: ?${AMOUNT} ?${TIME_UNIT})*` },
  bytes: { matches: `${AMOUNT}(?: ?(?:[kKMGTP]i?B|[kmg]b|[bB]ytes?|B)|b)` },
  int: { matches: raw`-?\d+`, after: '' },
  number: { matches: raw`-?${DECIMAL}(?:[eE][-+]?\d+)?`, after: '' },
  uint: { matches: raw`\d+`, after: '' },
  ufloat: { matches: raw`${DECIMAL}(?:[eE][-+]?\d+)?`, after: '' },
  // Short numbers and words such as "face" are hex too, but are seldom meant.
  hex: { matches: `(?:0x)?${HEX}+`, finds: raw`0x${HEX}+|(?=${HEX}*\d)${HEX}{3,}|${HEX}{7,}` },
  // Words such as "undefined" and "null" mean that the id is missing, so they must not match.
  id: { matches: raw`(?![\w-]*undefined|(?:null|None|true|false)(?![\w-]))[\w-]{4,}`, finds: OPAQUE },
  base64: {
    matches: raw`(?!(?:undefined|null|None|true|false)(?![\w+/-]))(?:[A-Za-z\d+/]{2,}|[\w-]{2,})={0,2}`,
    before: raw`${WORD_START}(?<![\w+/])`,
    after: raw`(?![\w+/=-])`,
    finds: raw`(?=[\w+/-]{16})(?=[\w+/-]{0,200}?(?:=|${CASE_TURNS}))(?:[A-Za-z\d+/]+|[\w-]+)={0,2}`,
    ambiguous: true,
  },
  spaces: { matches: ' +', before: '', after: '', finds: ' {2,}' },
  border: { matches: raw`(${RULING})\1*`, before: '', after: '', finds: raw`(${RULING})\1{3,}` },
  path: {
    matches: raw`[^\s"'<>|]+`,
    before: raw`${WORD_START}(?<!${SEGMENT}|[\\/]|:(?=//))`,
    finds: raw`(?:[A-Za-z]:)?${SEGMENT}*(?:[\\/]${SEGMENT}+)+[\\/]?(?<!\.)`,
  },
}

const built = new Map<string, NamedSpan>()

export function builtInSpan(name: string): NamedSpan | undefined {
  if (!Object.hasOwn(BUILT_IN, name)) return undefined
  const { matches, before = WORD_START, after = WORD_END, finds, ambiguous } = BUILT_IN[name] as Definition
  let finder: RegExp | undefined
  const named = built.get(name) ?? {
    span: new Span(new RegExp(matches), !ambiguous),
    // Unicode classes are slow to build, and most checks need no finder.
    get finder(): RegExp {
      finder ??= new RegExp(`${before}(?:${finds ?? matches})${after}`, 'gu')
      return finder
    },
  }
  built.set(name, named)
  return named
}

export function customSpan(regex: RegExp): NamedSpan {
  return { span: new Span(regex), finder: new RegExp(regex.source, `${regex.flags.replace(/[dgy]/g, '')}g`) }
}

/** The spans that one check knows. The user's own win over built-in ones of the same name. */
export class Spans {
  readonly #own: Map<string, NamedSpan>
  readonly #made = new Map<string, NamedSpan | string | undefined>()

  constructor(
    own: Readonly<Record<string, RegExp>>,
    private readonly during?: () => Period,
  ) {
    this.#own = new Map(Object.entries(own).map(([name, regex]) => [name, customSpan(regex)]))
  }

  /** `name` may have arguments, as in `hex(40)`. */
  get(name: string): NamedSpan | undefined {
    const named =
      this.#own.get(name) ??
      builtInSpan(name) ??
      getOrCreate(this.#made, name, () => this.#withArguments(name))
    return typeof named === 'string' ? undefined : named
  }

  whyUnknown(name: string): string {
    const fault = this.#withArguments(name)
    if (typeof fault === 'string') return fault
    const known = [...new Set([...Object.keys(BUILT_IN), 'near', 'now', ...this.#own.keys()])]
      .sort()
      .join(', ')
    return `unknown span "${name}". Known spans: ${known}. The spans option adds more.`
  }

  /** The span, or what is wrong with its arguments. */
  #withArguments(written: string): NamedSpan | string | undefined {
    const [, name = '', list] = /^([\w-]+)(?:\((.*)\))?$/s.exec(written) ?? []
    const numbers = (list ?? '').split(',').map((word) => (word.trim() === '' ? Number.NaN : Number(word)))
    if (name === 'near' && !this.#own.has(name)) return near(numbers)
    if (name === 'now' && !this.#own.has(name)) return timeSpan(nowSpan(list, this.during?.()))
    if (name === 'datetime' && !this.#own.has(name)) return timeSpan(datetimeSpan(list ?? ''))
    const plain = this.#own.get(name) ?? builtInSpan(name)
    if (!plain) return undefined
    if (!SIZED.includes(name))
      return `:${name} takes no argument. Only ${SIZED.join(', ')} and the built-in near, now and datetime do.`
    const [length = 0] = numbers
    const least = this.#own.has(name) ? 1 : (SHORTEST[name] ?? 1)
    if (numbers.length > 1 || !Number.isInteger(length) || length < least)
      return `:${name}() takes a length of ${least} or more, as in :${name}(12).`
    return limited(plain, { label: written, length, accepts: (text) => text.length === length })
  }
}

const SIZED = ['hex', 'id', 'int', 'uint', 'base64']
const SHORTEST: Readonly<Record<string, number>> = { id: 4, base64: 2 }

function near(numbers: readonly number[]): NamedSpan | string {
  const [centre = Number.NaN, distance = Math.abs(centre) / 1e6] = numbers
  if (numbers.length > 2 || !numbers.every(Number.isFinite) || distance < 0)
    return ':near takes a number, and perhaps how far from it a match may be, as in :near(0.3) or :near(20, 0.5).'
  // In floating point, 0.4 - 0.3 is a little more than 0.1.
  const reach = distance + Number.EPSILON * Math.max(Math.abs(centre), distance)
  const accepts = (text: string): boolean => Math.abs(Number(text) - centre) <= reach
  return limited(builtInSpan('number') as NamedSpan, { label: `near(${numbers})`, accepts })
}

function timeSpan(span: Span | string): NamedSpan | string {
  if (typeof span === 'string') return span
  return {
    span,
    get finder(): RegExp {
      return new RegExp(`${WORD_START}${span.regex.source}${WORD_END}`, 'gu')
    },
  }
}

/** The hyphen of `job-20` is no sign, and `0x` is no digit. */
const NO_START = /(?<=[\p{L}\p{N}])-|0x/uy

function limited(plain: NamedSpan, limit: Omit<Limit, 'runsAcross'>): NamedSpan {
  // Three characters show that a number goes on, as `e-5` does.
  const reach = Math.max(limit.length ?? 0, 3)
  const runsAcross = (line: string, position: number): boolean => {
    const text = line.slice(0, position + reach)
    for (let start = position - 1; start >= Math.max(0, position - reach); start--) {
      NO_START.lastIndex = start
      if (plain.span.firstEnd(text, start) > position && !NO_START.test(text)) return true
    }
    return false
  }
  return {
    span: new Span(plain.span.regex, true, { ...limit, runsAcross }),
    get finder(): RegExp {
      return plain.finder
    },
  }
}
