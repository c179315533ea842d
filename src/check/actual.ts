// What a test may hand to a check: text, bytes, an Error or any other value.

import { isUtf8 } from 'node:buffer'
import { isAnyArrayBuffer } from 'node:util/types'
import { type NormalizeMode, serialize } from '../normalize/normalizers.js'
import { isText } from '../store/decode.js'
import { GoldenError } from '../support/errors.js'
import { describeValue, isThenable } from '../support/user-values.js'
import { errorText, isError, withErrorsAsObjects } from './error-text.js'

export interface Printing {
  readonly normalize?: NormalizeMode | undefined
  readonly errorProperties?: boolean | 'deep' | undefined
  /** Vitest's printer. Without Vitest there is none, and a value needs a data format. */
  readonly print?: (value: unknown) => string
}

/** Text where it is text, and bytes where it is not. */
export function asTextOrBytes(
  actual: unknown,
  { normalize: mode, errorProperties, print }: Printing,
): string | Buffer {
  if (typeof actual === 'string') return actual
  if (ArrayBuffer.isView(actual) || isAnyArrayBuffer(actual)) {
    const bytes = ArrayBuffer.isView(actual)
      ? Buffer.from(actual.buffer, actual.byteOffset, actual.byteLength)
      : Buffer.from(actual)
    return isText(bytes) ? bytes.toString('utf8') : bytes
  }
  if (isThenable(actual)) {
    throw new GoldenError('The output to check is a promise. Await it first.')
  }
  const isData = mode === 'json' || mode === 'yaml'
  // Vitest's printer does not ask an Error for its toJSON.
  const printsItself = (value: object): boolean => 'toJSON' in value && (isData || !isError(value))
  const shown = (value: unknown): unknown =>
    errorProperties === 'deep' ? withErrorsAsObjects(value, printsItself) : value
  const printProperty = (value: unknown): string =>
    print?.(shown(value)) ?? serialize(shown(value), 'json').trimEnd()
  if (isError(actual) && !printsItself(actual)) {
    const text = errorText(actual, errorProperties ? printProperty : undefined)
    return isData ? serialize(text, mode) : text
  }
  if (isData) return serialize(shown(actual), mode)
  if (print && !mode) return print(shown(actual))
  const wayOut =
    actual == null ? 'Check that the program ran.' : "To check data, set normalize: 'json' or 'yaml'."
  throw new GoldenError(
    `The output to check must be a string or bytes, but is ${describeValue(actual)}. ${wayOut}`,
  )
}

export function asText(actual: unknown, printing: Printing = {}): string {
  const text = asTextOrBytes(actual, printing)
  if (typeof text === 'string') return text
  throw new GoldenError(
    'The output to check is not UTF-8 text. Decode it first, or keep it in a golden file of its own.',
  )
}

/** What a program printed is text even with NULs in it, as from `find -print0`. */
export function asPrinted(bytes: Uint8Array): string | Buffer {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  return isUtf8(buffer) ? buffer.toString('utf8') : buffer
}
