// Hashes, ids and other random tokens: how to tell them from words, and the narrowest span for each.
import { builtInSpan, type NamedSpan } from '../language/named-spans.js'
import { allSame, type SideBySide, type TokenStep } from './side-by-side.js'

/** Names in any case style, such as `user_id`, `toJSON`, `XMLParser` or `sha256Sum`. */
const SYLLABLES = String.raw`(?=[A-Za-z]?[a-z]*(?:[aeiouy]|[a-z]{2}\d)|[AEIOU])`
const NAME = String.raw`(?:[A-Z]{3,}(?=[A-Z][a-z]{2}))?${SYLLABLES}[A-Z]?[a-z]{2,}\d*(?:${SYLLABLES}[A-Z][a-z]+\d*)*(?:[A-Z]{2,})?`
const WORDS = new RegExp(String.raw`^(?:[-_]*(?:${NAME}|[a-z]{2,4}|[A-Z]{2,}\d*|\d+)(?![A-Za-z\d]))+[-_]*$`)
const BYTE_LIST = /(?<![\p{L}\p{N}])[\da-fA-F]{2}([ :-])[\da-fA-F]{2}(?:\1[\da-fA-F]{2})+(?![\p{L}\p{N}])/uy
/** From this length on, a token of letters and digits is likely base64 that has no `+` or `/` by chance. */
const LONG = 20

export function readsAsWords(text: string): boolean {
  return text.length < 100 && WORDS.test(text)
}

function lengthOf(values: readonly string[]): number | undefined {
  return values.every(({ length }) => length === values[0]?.length) ? values[0]?.length : undefined
}

/** A token of varying length has lost leading or trailing zeros, and so may be a little shorter still. */
function shortest(values: readonly string[], atLeast: number): number {
  return Math.max(atLeast, Math.min(...values.slice(0, 1000).map(({ length }) => length)) - 2)
}

export function hexStep(values: readonly string[]): TokenStep {
  const length = lengthOf(values)
  return { kind: 'hex', span: length ? `:hex(${length})` : `/[\\da-fA-F]{${shortest(values, 2)},}/`, values }
}

function idStep(values: readonly string[]): TokenStep {
  const length = lengthOf(values)
  // Either regex is `:id`, less the word that a program most often prints in an id's place.
  if (!length) return { kind: 'id', span: `/(?!undefined)[\\w-]{${shortest(values, 6)},}/`, values }
  if (length === 'error'.length) return { kind: 'id', span: '/(?!error)[\\w-]{5}/', values }
  const mayBeBase64 =
    length >= LONG && values.every((value) => /^(?=.*[a-z])(?=.*[A-Z])[A-Za-z\d]+$/.test(value))
  return { kind: 'id', span: `:${mayBeBase64 ? 'base64' : 'id'}(${length})`, values }
}

/** Bytes such as `d8 92 a2` or `3f:9a:1c`. Any one of them may have no letter, or be the same, by chance. */
export function byteList(reader: SideBySide): TokenStep | undefined {
  const values = reader.match(BYTE_LIST)
  const length = values && lengthOf(values)
  if (!values || !length || allSame(values) || !values.some((value) => /[a-f]/i.test(value))) return undefined
  const [first = ''] = values
  // A start that stays, such as a vendor's part of a hardware address, is literal text.
  const sameStart =
    /^(?:...)*/.exec(
      first.slice(
        0,
        [...first].findIndex((_, at) => !allSame(values.map((value) => value.charAt(at)))),
      ),
    )?.[0] ?? ''
  if (sameStart && length - sameStart.length >= 8) return { values: values.map(() => sameStart) }
  if (sameStart) return undefined
  return {
    kind: 'hex',
    span: `/[\\da-fA-F]{2}(?:${first.charAt(2)}[\\da-fA-F]{2}){${(length - 2) / 3}}/`,
    values,
  }
}

/** A word that a number or an id is glued to, as in `worker7` or `tmpX3kQ9z`. */
export function sharedLetters(reader: SideBySide): TokenStep | undefined {
  const numbered = reader.match(/\p{L}+(?=\d+(?![\p{L}\p{N}]))/uy)
  if (numbered && allSame(numbered)) return { values: numbered }
  const runs = reader.match(/[a-z]{3,}/y) ?? []
  let prefix = runs[0] ?? ''
  while (!runs.every((run) => run.startsWith(prefix))) prefix = prefix.slice(0, -1)
  const values = runs.map(() => prefix)
  const rest = prefix.length >= 3 ? (reader.match(/[A-Za-z\d]*/y, values) ?? []) : []
  return rest.length > 0 && rest.every((text) => text.length >= 6) && areIds(rest) ? { values } : undefined
}

export function randomToken(reader: SideBySide): TokenStep | undefined {
  // Bundlers put hashes in capitals between a file's name and its extension.
  const hashed = reader.match(/(?<=\w[-.])[A-Z\d]{8,}(?=\.(?!md|txt|rst)[a-z])/y)
  if (hashed && differMostly(hashed)) return idStep(hashed)

  const encoded = withoutSharedEnd(
    reader.match(/[A-Za-z\d+/]+(?:={1,2}(?![\w=]))?|[\w-]+={1,2}(?![\w=])/y) ?? [],
    /(?=\/)/,
  )
  const length = lengthOf(encoded) ?? 0
  const pieces = encoded.flatMap((value) => value.split(/[+/=]+/).filter(Boolean))
  const isBase64 =
    length >= 8 && encoded.some((value) => /[+/=]/.test(value)) && (differMostly(encoded) || length >= LONG)
  // A path is made of the same characters, but its pieces are words, or are cut at the same places in each run.
  const isPath = allSame(encoded.map((value) => value.replace(/[^/]/g, 'x'))) && encoded[0]?.includes('/')
  if (isBase64 && !isPath && pieces.some((piece) => piece.length >= 6 && !readsAsWords(piece)))
    return { kind: 'base64', span: `:base64(${length})`, values: encoded }

  const values = withoutSharedEnd(reader.match(/[\w-]+/y) ?? [], /(?=[_-])/)
  return values.length > 0 && areIds(values) ? idStep(values) : undefined
}

/** Ids are of one length, unless none of them reads as words. */
function areIds(values: readonly string[]): boolean {
  const { span } = builtInSpan('id') as NamedSpan
  if (!values.every((value) => value.length <= 2000 && span.covers(value, 0, value.length))) return false
  if (allSame(values.map((value) => /[a-z]{4}$/.exec(value)?.[0] ?? value))) return false
  const random = values.filter((value) => !readsAsWords(value))
  const length = lengthOf(values)
  // The middle of a JSON web token is the same but for a few characters.
  if (!differMostly(values))
    return (
      length !== undefined &&
      length >= LONG &&
      random.length === values.length &&
      /^[^_-]{12}/.test(values[0] ?? '')
    )
  return length
    ? random.length > 0
    : random.length === values.length && values.every((value) => value.length >= 8)
}

/** Names that are related share most of their letters. Ids share at most a start, such as a ULID's time. */
function differMostly(values: readonly string[]): boolean {
  const [first = ''] = values
  const differing = [...first].filter((character, at) => values.some((value) => value[at] !== character))
  return differing.length >= 0.4 * first.length
}

export function withoutSharedEnd(texts: readonly string[], separator: RegExp): string[] {
  const parts = texts.map((text) => text.split(separator))
  while (parts.length > 0 && parts.every((own) => own.length > 1 && own.at(-1) === parts[0]?.at(-1)))
    for (const own of parts) own.pop()
  return parts.map((own) => own.join(''))
}
