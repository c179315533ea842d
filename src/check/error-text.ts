// An Error as text to check. Its stack is left out, as that changes with every edit.
import { isNativeError } from 'node:util/types'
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
