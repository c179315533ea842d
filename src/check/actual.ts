// What a test may hand to a check: text, bytes, an Error or any other value.

import { isUtf8 } from 'node:buffer'
import { isAnyArrayBuffer } from 'node:util/types'
import { type NormalizeMode, serialize } from '../normalize/normalizers.js'
import { isText } from '../store/decode.js'
import { GoldenError } from '../support/errors.js'
import { describeValue, isThenable } from '../support/user-values.js'
import { errorText, isError } from './error-text.js'

export interface Printing {
  readonly normalize?: NormalizeMode | undefined
  readonly errorProperties?: boolean | undefined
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
  const printProperty = errorProperties
    ? (print ?? ((value: unknown) => serialize(value, 'json').trimEnd()))
    : undefined
  if (mode === 'json' || mode === 'yaml')
    return serialize(
      isError(actual) && !('toJSON' in actual) ? errorText(actual, printProperty) : actual,
      mode,
    )
  if (isError(actual)) return errorText(actual, printProperty)
  if (print && !mode) return print(actual)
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
