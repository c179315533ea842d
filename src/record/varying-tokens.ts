// Finds the tokens (numbers, ids, times) in which several versions of a golden line differ, each with the
// narrowest span that fits all its values. If the versions differ in ordinary words, there is no result.
import type { Range } from '../language/find-values.js'
import { builtInSpan, type NamedSpan, RULING } from '../language/named-spans.js'
import { SideBySide } from './side-by-side.js'

export interface VaryingToken {
  /** What goes between the brackets of its tag, such as `:int`. */
  readonly span: string
  /** Its text in each version. */
  readonly values: readonly string[]
  /** Its place in the first version. */
  readonly place: Range
}

interface Leniency {
  /** Whether a token of this named span varies, although it is the same in every version. */
  varies?(span: string, value: string, place: Range): boolean
  /** Whether directories of different names count as one token. */
  readonly directories?: boolean
}

/** Tokens with inner punctuation, which are taken whole. Of two that are equally long, the first is the narrower. */
const WHOLE = ['uuid', 'timestamp', 'date', 'time', 'datetime', 'epoch', 'ip', 'semver', 'duration', 'bytes']
const MAY_START_WHOLE =
  /\d|[A-Fa-f\d]{8}-|[A-Z][a-z]{2,8},? +[\dA-Z]|[a-fA-F]{0,4}::|[a-fA-F][\da-fA-F]{0,3}:/y
const ATOM = /v(?=\d+\.\d)|[\p{L}\p{M}]+(?![\p{L}\p{M}\p{N}])|[\p{L}\p{M}\p{N}]+| +|[\s\S]/uy
const END = String.raw`(?![\p{L}\p{N}])`

/** Plain tokens, from the narrowest span to the widest. */
const PLAIN: readonly (readonly [span: string, regex: RegExp])[] = [
  [':int', /-?\d+(?![\p{L}\p{N}]|\.\d|,\d{3}(?!\d))/uy],
  [':number', /-?\d+(?:\.\d+)?(?:[eE][-+]?\d{1,3})?(?![\p{L}\p{N}]|,\d{3}(?!\d))/uy],
  [String.raw`/\d[\d,]*(?:\.\d+)?/`, new RegExp(String.raw`\d{1,3}(?:,\d{3})*(?:\.\d+)?${END}`, 'uy')],
  [':hex', new RegExp(`(?:0x[0-9a-fA-F]+|[0-9a-f]{4,}|[0-9A-F]{4,})${END}`, 'uy')],
  // A number with a unit that no span knows.
  [':int', /-?\d+(?=\p{L}{1,5}(?![\p{L}\p{N}]))/uy],
  [':number', /-?\d+(?:\.\d+)?(?=\p{L}{1,5}(?![\p{L}\p{N}]))/uy],
]
const BORDER = new RegExp(`(${RULING})\\1+`, 'y')
/** Names in any case style, such as `user_id`, `toJSON`, `XMLParser` or `sha256Sum`. */
const SYLLABLES = String.raw`(?=[A-Za-z]?[a-z]*(?:[aeiouy]|[a-z]{2}\d)|[AEIOU])`
const NAME = String.raw`(?:[A-Z]{3,}(?=[A-Z][a-z]{2}))?${SYLLABLES}[A-Z]?[a-z]{2,}\d*(?:${SYLLABLES}[A-Z][a-z]+\d*)*(?:[A-Z]{2,})?`
const WORDS = new RegExp(String.raw`^(?:[-_]*(?:${NAME}|[a-z]{2,4}|[A-Z]{2,}\d*|\d+)(?![A-Za-z\d]))+[-_]*$`)

const stickies = new Map<string, RegExp>()

export function varyingTokens(
  versions: readonly string[],
  leniency: Leniency = {},
): VaryingToken[] | undefined {
  const reader = new SideBySide(versions)
  const tokens: VaryingToken[] = []
  while (!reader.done) {
    const start = reader.position
    const step = nextToken(reader, leniency)
    if (!step) return undefined
    reader.advance(step.values)
    const place = { start, end: reader.position }
    const { span, values } = step
    const varies = span && (!allSame(values) || leniency.varies?.(span.slice(1), values[0] as string, place))
    if (span && varies) tokens.push({ span, values, place })
  }
  return tokens
}

interface NextToken {
  /** Absent for plain text that is the same in every version. */
  readonly span?: string
  readonly values: readonly string[]
}

function nextToken(reader: SideBySide, { directories }: Leniency): NextToken | undefined {
  const tags = reader.tags()
  if (tags?.every(Boolean)) return allSame(tags) ? { values: tags } : undefined
  if (tags) return padding(reader)
  const whole = wholeToken(reader)
  if (whole) return whole
  const border = reader.match(BORDER)
  if (border && allSame(border.map((run) => run.charAt(0)))) return { span: ':border', values: border }
  const atoms = reader.match(ATOM)
  const plain = !atoms || !allSame(atoms) || /^\d/.test(atoms[0] as string) ? plainToken(reader) : undefined
  if (plain) return plain
  if (atoms && allSame(atoms)) return { values: atoms }

  return (
    padding(reader) ??
    sharedLetters(reader) ??
    opaqueToken(reader) ??
    (directories ? directory(reader) : undefined)
  )
}

function padding(reader: SideBySide): NextToken | undefined {
  const values = reader.match(/ */y) as string[]
  return values.some(Boolean) ? { span: values.every(Boolean) ? ':spaces' : '/ */', values } : undefined
}

function wholeToken(reader: SideBySide): NextToken | undefined {
  if (!reader.match(MAY_START_WHOLE)) return undefined
  let best: NextToken | undefined
  for (const name of WHOLE) {
    const sticky = stickies.get(name) ?? new RegExp((builtInSpan(name) as NamedSpan).finder.source, 'uy')
    stickies.set(name, sticky)
    const values = reader.match(sticky)
    // A line and a column look like a time.
    if (name === 'time' && values?.some((value) => /^\d:\d\d$/.test(value))) continue
    if (values && values.join('').length > (best?.values.join('').length ?? 0))
      best = { span: `:${name}`, values }
  }
  return best
}

function plainToken(reader: SideBySide): NextToken | undefined {
  for (const [span, regex] of PLAIN) {
    const values = reader.match(regex)
    if (!values) continue
    // Words such as "face" and "dead" are hex too.
    if (span === ':hex' && !values.some((value) => /\d/.test(value) || value.length > 6)) continue
    const units = reader.match(/\p{L}*/uy, values) ?? []
    if (allSame(units)) return { span, values }
  }
  return undefined
}

/** A word that a number or an id is glued to, as in `worker7` or `tmpX3kQ9z`. */
function sharedLetters(reader: SideBySide): NextToken | undefined {
  const numbered = reader.match(/\p{L}+(?=\d+(?![\p{L}\p{N}]))/uy)
  if (numbered && allSame(numbered)) return { values: numbered }
  const runs = reader.match(/[a-z]{3,}/y) ?? []
  let prefix = runs[0] ?? ''
  while (!runs.every((run) => run.startsWith(prefix))) prefix = prefix.slice(0, -1)
  const values = runs.map(() => prefix)
  const rest = prefix.length >= 3 ? (reader.match(/[A-Za-z\d]*/y, values) ?? []) : []
  return rest.length > 0 && rest.every((text) => text.length >= 6) && areOpaque(rest) ? { values } : undefined
}

function opaqueToken(reader: SideBySide): NextToken | undefined {
  const runs = reader.match(/[\w-]+/y)
  const values = runs && withoutSharedEnd(runs, /(?=[_-])/)
  // Bundlers put hashes in capitals between a file's name and its extension.
  const hashed = reader.match(/(?<=\w[-.])[A-Z\d]{8,}(?=\.(?!md|txt|rst)[a-z])/y)
  if (hashed && differMostly(hashed)) return { span: ':id', values: hashed }
  return values && areOpaque(values) ? { span: ':id', values } : undefined
}

/** Whether the values look like random ids. If their lengths differ, all must be long and unlike words. */
function areOpaque(values: readonly string[]): boolean {
  const { span } = builtInSpan('id') as NamedSpan
  if (!values.every((value) => value.length <= 1000 && span.covers(value, 0, value.length))) return false
  if (!differMostly(values) || allSame(values.map((value) => /[a-z]{4}$/.exec(value)?.[0] ?? value)))
    return false
  const random = values.filter((value) => !readsAsWords(value))
  const sameLength = values.every(({ length }) => length === values[0]?.length)
  return sameLength
    ? random.length > 0
    : random.length === values.length && values.every(({ length }) => length >= 8)
}

export function readsAsWords(text: string): boolean {
  return text.length < 100 && WORDS.test(text)
}

/** Names that are related share most of their letters. Ids share at most a start, such as a ULID's time. */
function differMostly(values: readonly string[]): boolean {
  const [first = ''] = values
  const differing = [...first].filter((character, at) => values.some((value) => value[at] !== character))
  return differing.length >= 0.4 * first.length
}

function directory(reader: SideBySide): NextToken | undefined {
  const paths = reader.match(/(?<=(?:^|[\s"'(=])\/(?:[^\s"'<>|/]+\/)*)[^\s"'<>|]+(?=\/)/y)
  return paths && { span: ':path', values: withoutSharedEnd(paths, /(?=\/)/) }
}

function withoutSharedEnd(texts: readonly string[], separator: RegExp): string[] {
  const parts = texts.map((text) => text.split(separator))
  while (parts.every((own) => own.length > 1 && own.at(-1) === parts[0]?.at(-1)))
    for (const own of parts) own.pop()
  return parts.map((own) => own.join(''))
}

function allSame(values: readonly string[]): boolean {
  return values.every((value) => value === values[0])
}

export function isPadding({ span }: VaryingToken): boolean {
  return span === ':spaces' || span === ':border' || span === '/ */'
}
