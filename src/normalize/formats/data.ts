import { unicodeEscape } from '../../support/safe-text.js'

/**
 * What JSON text, YAML text and JavaScript values are all read into. Unlike a JavaScript value it holds
 * numbers of any length, duplicate keys and YAML tags, so reading loses no difference.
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
  readonly entries: readonly Entry[]
  readonly tag?: string | undefined
}

export interface Entry {
  readonly key: Data
  readonly value: Data
}

export function isScalar(data: Data): data is Scalar {
  return data.kind === 'literal' || data.kind === 'string'
}

/**
 * Sorts by code unit. Equal keys keep their order, which decides the one a reader takes.
 * Collections used as keys come last, also in their order.
 */
export function mappingOf(entries: readonly Entry[]): Mapping {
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
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, unicodeEscape)
}
