import { toJson } from '../../support/real-json.js'
import { unicodeEscape } from '../../support/safe-text.js'

/**
 * The tree that JSON text, YAML text and JavaScript values are all read into. Unlike a JavaScript value, it
 * holds numbers of any length, duplicate keys and YAML tags, so different inputs stay different.
 */
export type Data = Scalar | List | Mapping

export interface Scalar {
  /** A literal (number, boolean, null) is printed as it is; a string is quoted as its format needs. */
  readonly kind: 'literal' | 'string'
  readonly text: string
  readonly tag?: string | undefined
}

export interface List {
  readonly kind: 'list'
  readonly items: readonly Data[]
  readonly tag?: string | undefined
}

export interface Mapping {
  readonly kind: 'mapping'
  readonly entries: readonly MappingEntry[]
  readonly tag?: string | undefined
}

export interface MappingEntry {
  readonly key: Data
  readonly value: Data
}

export function isScalar(data: Data): data is Scalar {
  return data.kind === 'literal' || data.kind === 'string'
}

/**
 * Builds a mapping with its keys sorted by code unit. Duplicate keys keep their order, because that decides
 * which one a parser uses. Keys that are lists or mappings come last, in their original order.
 */
export function mappingOf(entries: readonly MappingEntry[]): Mapping {
  return { kind: 'mapping', entries: entries.toSorted((a, b) => compareKeys(a.key, b.key)) }
}

function compareKeys(a: Data, b: Data): number {
  if (isScalar(a) && isScalar(b)) return compareCodeUnits(a.text, b.text)
  return Number(isScalar(b)) - Number(isScalar(a))
}

export function compareCodeUnits(a: string, b: string): number {
  return Number(a > b) - Number(a < b)
}

/** A double-quoted string, valid in JSON and YAML, with nothing in it that a terminal or editor acts on. */
export function quote(text: string): string {
  return toJson(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, unicodeEscape)
}
