// An Error as text to check. Its stack is left out, as that changes with every edit.
import { isMap, isNativeError, isSet } from 'node:util/types'
import { describeValue } from '../support/user-values.js'

export function isError(value: unknown): value is Error {
  return (
    value instanceof Error ||
    isNativeError(value) ||
    Object.prototype.toString.call(value) === '[object DOMException]'
  )
}

const SHOWN_ANYWAY = ['name', 'message', 'stack', 'cause']

/** With `printProperty`, an error's own properties are shown too. */
export function errorText(
  error: unknown,
  printProperty?: (value: unknown) => string,
  around: readonly unknown[] = [],
): string {
  if (!isError(error)) return typeof error === 'string' ? error : (printProperty ?? describeValue)(error)
  if (around.includes(error)) return '(circular)'
  const { name, message, cause, errors } = error as Partial<AggregateError>
  const inner = (other: unknown): string => errorText(other, printProperty, [...around, error])
  const indented = (text: string): string => text.replaceAll('\n', '\n  ')
  const properties = Object.entries(printProperty ? error : {})
    .filter(([key, value]) => !SHOWN_ANYWAY.includes(key) && !(key === 'errors' && Array.isArray(value)))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(
      ([key, value]) =>
        `  ${key}: ${indented(isError(value) ? inner(value) : (printProperty?.(value) ?? ''))}`,
    )
  return [
    message ? `${name}: ${message}` : name,
    ...properties,
    ...(Array.isArray(errors) ? errors.map((one) => `- ${indented(inner(one))}`) : []),
    ...(cause === undefined ? [] : [`Caused by: ${inner(cause)}`]),
  ].join('\n')
}

/**
 * The value with each Error in it as an object of its properties, which any printer shows. Only what leads to an
 * Error is copied, as a copy has no private fields for a serializer to read. What `printsItself` is left alone.
 */
export function withErrorsAsObjects(value: unknown, printsItself: (value: object) => boolean): unknown {
  const copies = new Map<unknown, object>()
  const holdsError = (one: unknown, seen: Set<unknown>): one is object => {
    if (typeof one !== 'object' || one === null || seen.has(one) || printsItself(one)) return false
    if (isError(one)) return true
    seen.add(one)
    if (isMap(one) || isSet(one)) return [...one].some((item) => holdsError(item, seen))
    const isData = /Object]|Array]/.test(Object.prototype.toString.call(one))
    return isData && Object.values(one).some((item) => holdsError(item, seen))
  }
  const copyOf = (one: unknown): unknown => {
    if (copies.has(one) || !holdsError(one, new Set())) return copies.get(one) ?? one
    const copy = isMap(one)
      ? new Map()
      : isSet(one)
        ? new Set()
        : Array.isArray(one)
          ? Array(one.length)
          : Object.create(null)
    copies.set(one, copy)
    if (isMap(one)) for (const [key, item] of one) copy.set(copyOf(key), copyOf(item))
    if (isSet(one)) for (const item of one) copy.add(copyOf(item))
    const fields = isError(one) ? fieldsOf(one) : { ...one }
    for (const key of Reflect.ownKeys(fields)) copy[key] = copyOf(Reflect.get(fields, key))
    // A printer names an object after its constructor.
    return Object.setPrototypeOf(copy, isError(one) ? { constructor: Error } : Object.getPrototypeOf(one))
  }
  return copyOf(value)
}

function fieldsOf(error: Error): object {
  const { name, message, cause, errors, stack: _, ...own } = error as Partial<AggregateError>
  const given = Object.entries({ cause, errors }).filter(([, value]) => value !== undefined)
  return Object.fromEntries([...Object.entries({ name, message, ...own }), ...given])
}
