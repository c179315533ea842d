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

export function errorText(error: unknown, around: readonly unknown[] = []): string {
  if (!isError(error)) return typeof error === 'string' ? error : describeValue(error)
  if (around.includes(error)) return '(circular)'
  const { name, message, cause, errors } = error as Partial<AggregateError>
  const inner = (other: unknown): string => errorText(other, [...around, error])
  return [
    message ? `${name}: ${message}` : name,
    ...(Array.isArray(errors) ? errors.map((one) => `- ${inner(one).replaceAll('\n', '\n  ')}`) : []),
    ...(cause === undefined ? [] : [`Caused by: ${inner(cause)}`]),
  ].join('\n')
}
