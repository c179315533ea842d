import { GoldenError } from '../support/errors.js'
import { describeValue, isPlainObject, isRegExp } from '../support/user-values.js'

/** A matcher such as `expect.any(Number)`. */
export interface AsymmetricMatcher {
  asymmetricMatch(actual: unknown): boolean
}

/** The symbol is registered, so that a verifier still works when the package is loaded twice. */
export const specKey: unique symbol = Symbol.for('vitest-golden.verifier')

/** Which function made a verifier, and with what arguments. */
export type VerifierSpec =
  | { readonly kind: 'exact'; readonly text: string }
  | { readonly kind: 'multiple' | 'sequence'; readonly parts: readonly LogExpectation[] }
  | {
      readonly kind: 'struct' | 'completeStruct'
      readonly message: LogExpectation | undefined
      readonly fields: ExpectedFields
    }

export interface Verifier {
  readonly [specKey]: VerifierSpec
}

/** What `toHaveLogged` looks for. A string is a substring of the message, and a RegExp is searched in it. */
export type LogExpectation = string | RegExp | Verifier | AsymmetricMatcher

/** What an assertion looks for. `undefined` means that any record will do. */
export type Expected = LogExpectation | undefined

/** Field values must be equal. A RegExp, verifier or asymmetric matcher may replace one, at any depth. */
export type ExpectedFields = Readonly<Record<string, unknown>>

export function specOf(value: unknown): VerifierSpec | undefined {
  return (value as Partial<Verifier> | null | undefined)?.[specKey]
}

export function isAsymmetric(value: unknown): value is AsymmetricMatcher {
  return typeof (value as Partial<AsymmetricMatcher> | null | undefined)?.asymmetricMatch === 'function'
}

export function requireExpectation(member: string, value: unknown): asserts value is LogExpectation {
  if (typeof value === 'string' || isRegExp(value) || specOf(value) || isAsymmetric(value)) return
  const hint = isPlainObject(value) ? ' To check fields, use struct(message, fields).' : ''
  throw new GoldenError(
    `${member}() takes a string, a RegExp or a verifier, but got ${describeValue(value)}.${hint}`,
  )
}

/** A sequence spans records, so it cannot be part of what one record must match. */
export function refuseSequence(member: string, value: unknown): void {
  if (specOf(value)?.kind !== 'sequence') return
  throw new GoldenError(
    `sequence() matches several records, so it cannot go inside ${member}(). Put it outermost.`,
  )
}

export function requireParts(member: string, parts: readonly unknown[]): void {
  if (parts.length === 0) throw new GoldenError(`${member}() needs at least one thing to look for.`)
  for (const part of parts) requireExpectation(member, part)
}

export function requireFields(member: string, fields: unknown): asserts fields is ExpectedFields {
  if (!isPlainObject(fields) || specOf(fields) || isAsymmetric(fields)) {
    throw new GoldenError(
      `${member}() takes an object of fields, as in ${member}('done', { code: 0 }), but got ${describeValue(fields)}.`,
    )
  }
  for (const [name, value] of Object.entries(fields)) {
    refuseSequence(member, value)
    if (value !== undefined) continue
    throw new GoldenError(
      `${member}() got undefined for the field ${describeValue(name)}. To check that a field is absent, use completeStruct().`,
    )
  }
}
