// The named spans. What each built-in one matches is part of the file format.
import { Span } from '../engine/span.js'

export interface NamedSpan {
  readonly span: Span
  /** Finds it in a line when a mutable rule names it. For built-in ones this keeps to whole tokens. */
  readonly finder: RegExp
}

const raw = String.raw
const DECIMAL = raw`\d+(?:\.\d+)?`
const DATE = raw`\d{4}-\d{2}-\d{2}`
const TIME = raw`(?:2[0-3]|[01]?\d):[0-5]\d(?::[0-6]\d(?:\.\d+|,\d{3})?)?`
const TIME_UNIT = '(?:(?:nano|micro|milli)?seconds?|secs?|minutes?|mins?|hours?|days?|[nuµμm]s|[smhd])'
const LABELS = raw`[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*`
const HEX = '[0-9a-fA-F]'
const SEGMENT = raw`[\p{L}\p{N}\p{M}_.@~+%-]`

const ALNUM = raw`[\p{L}\p{N}]`
/** Not inside a word or a colour code. The code's closing `m` is no letter. */
export const WORD_START = raw`(?:(?<![\p{L}\p{N}\p{M}])|(?<=\x1b\[[\d;]*m))(?<!\x1b\[[\d;]*)`
const WORD_END = `(?!${ALNUM})`

interface Definition {
  readonly matches: string
  readonly before?: string
  readonly after?: string
  readonly finds?: string
}

/** From the most telling to the least, which is the order in which loosening tries them. */
const BUILT_IN: Readonly<Record<string, Definition>> = {
  uuid: { matches: `${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}` },
  timestamp: { matches: raw`${DATE}[T ]${TIME}(?:Z| ?[+-]\d{2}:?\d{2}| UTC)?` },
  date: { matches: DATE, after: raw`(?!\d)` },
  time: {
    matches: raw`${TIME}(?:[ \u202f]?[AP]M)?`,
    before: raw`(?:${WORD_START}(?<!${ALNUM}:)|(?<=\dT))`,
    after: raw`(?!\d)`,
  },
  semver: {
    matches: raw`\d+\.\d+\.\d+(?:-${LABELS})?(?:\+${LABELS})?`,
    before: raw`(?:${WORD_START}(?<!\d\.)|(?<=${WORD_START}v))`,
    after: raw`(?!\.?\d)`,
  },
  duration: { matches: `${DECIMAL} ?${TIME_UNIT}(?: ?${DECIMAL}${TIME_UNIT})*` },
  bytes: { matches: `${DECIMAL}(?: ?(?:[kKMGTP]i?B|[kmg]b|[bB]ytes?|B)|b)` },
  int: { matches: raw`-?\d+`, after: '' },
  number: { matches: raw`-?${DECIMAL}(?:[eE][-+]?\d+)?`, after: '' },
  // Short numbers and words such as "face" are hex too, but are seldom meant.
  hex: { matches: `(?:0x)?${HEX}+`, finds: raw`0x${HEX}+|(?=${HEX}*\d)${HEX}{3,}|${HEX}{7,}` },
  path: {
    matches: raw`[^\s"'<>|]+`,
    before: raw`${WORD_START}(?<!${SEGMENT}|[\\/]|:(?=//))`,
    finds: raw`(?:[A-Za-z]:)?${SEGMENT}*(?:[\\/]${SEGMENT}+)+[\\/]?(?<!\.)`,
  },
}

export const BUILT_IN_SPANS: readonly string[] = Object.keys(BUILT_IN)

const built = new Map<string, NamedSpan>()

export function builtInSpan(name: string): NamedSpan | undefined {
  if (!Object.hasOwn(BUILT_IN, name)) return undefined
  const { matches, before = WORD_START, after = WORD_END, finds = matches } = BUILT_IN[name] as Definition
  let finder: RegExp | undefined
  const named = built.get(name) ?? {
    span: new Span(new RegExp(matches), true),
    // Unicode classes are slow to build, and most checks need no finder.
    get finder(): RegExp {
      finder ??= new RegExp(`${before}(?:${finds})${after}`, 'gu')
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

  constructor(own: Readonly<Record<string, RegExp>>) {
    this.#own = new Map(Object.entries(own).map(([name, regex]) => [name, customSpan(regex)]))
  }

  get(name: string): NamedSpan | undefined {
    return this.#own.get(name) ?? builtInSpan(name)
  }

  unknown(name: string): string {
    const known = [...new Set([...BUILT_IN_SPANS, ...this.#own.keys()])].sort().join(', ')
    return `unknown span "${name}". Known spans: ${known}. The spans option adds more.`
  }
}
