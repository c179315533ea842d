/** Where in a text something is. `file` is absent for a text that was passed as a string. */
export interface Place {
  readonly file?: string | undefined
  readonly line?: number | undefined
  /** The same line, counted from the first of its golden. */
  readonly inGolden?: number
}

/**
 * Bad input or misuse, as opposed to a mismatch. The message names the place, the cause and the way out.
 * @example expect(() => compare('<< :nope >>', 'a')).toThrow(GoldenError)
 */
export class GoldenError extends Error {
  override readonly name: string = 'GoldenError'

  constructor(message: string, place?: Place, options?: ErrorOptions) {
    super(place ? `${describePlace(place)}: ${message}` : message, options)
    parts.set(this, { place, reason: message })
  }
}

/** Vitest would print a property of the error below its message. */
const parts = new WeakMap<GoldenError, { place: Place | undefined; reason: string }>()

export function placeAtFault(error: GoldenError): Place | undefined {
  return parts.get(error)?.place
}

/** The message, for a reader who has been told the place `known` already. */
export function reasonOf(error: GoldenError, known: Place): string {
  const { place, reason } = parts.get(error) ?? {}
  return reason && place?.file === known.file && (place?.line ?? known.line) === known.line
    ? reason
    : error.message
}

export function cannotRecord(cause: string, place: Place): GoldenError {
  return new GoldenError(`cannot record: ${cause}.`, place)
}

export function describePlace({ file = 'golden', line }: Place): string {
  return line === undefined ? file : `${file}:${line}`
}

export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message
  return typeof message === 'string' ? message : String(thrown)
}

/** Returns a GoldenError that `make` throws, for the caller to look at. Any other error is a bug, and is thrown. */
export function orRefusal<Result>(make: () => Result): Result | GoldenError {
  try {
    return make()
  } catch (error) {
    if (error instanceof GoldenError) return error
    throw error
  }
}

/** For a call whose failure only means that there is no answer, such as a look at a file that may be gone. */
export function orUndefined<Result>(make: () => Result): Result | undefined {
  try {
    return make()
  } catch {
    return undefined
  }
}

/** The reason alone, without the diff that may follow it. */
export function firstLine(message: string): string {
  return message.split('\n', 1)[0] as string
}

/** Drops the stack frames of an error that no single line of the test has caused. */
export function withoutFrames<Thrown extends Error>(error: Thrown): Thrown {
  return Object.assign(error, { stack: `${error.name}: ${error.message}` })
}
