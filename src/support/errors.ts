/** A golden's file or, for an inline one, where in a source file it stands. */
export type Origin =
  | string
  | {
      readonly name: string
      readonly file: string
      /** Undefined where the literal is not in its call. Asking loads the parser. */
      linesAbove(): number | undefined
    }

/** Where in a text something is. `file` is absent for a text that was passed as a string. */
export interface Place {
  readonly file?: Origin | undefined
  readonly line?: number | undefined
}

/** Bad input or misuse, as opposed to a mismatch. The message names the place, the cause and the way out. */
export class GoldenError extends Error {
  override readonly name: string = 'GoldenError'

  constructor(message: string, place?: Place, options?: ErrorOptions) {
    super(place ? `${describePlace(place)}: ${message}` : message, options)
  }
}

export function describePlace({ file = 'golden', line }: Place): string {
  if (typeof file === 'string') return line === undefined ? file : `${file}:${line}`
  if (line === undefined) return file.name
  const above = file.linesAbove()
  return above === undefined ? `${file.name}, line ${line} of the golden` : `${file.file}:${above + line}`
}

/** The number that an editor shows for a line of a golden. */
export function shownLine(origin: Origin | undefined, line: number): number {
  return line + ((typeof origin === 'object' && origin.linesAbove()) || 0)
}

export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message
  return typeof message === 'string' ? message : String(thrown)
}

/** Makes a GoldenError a value. Any other error is a fault, and goes on up. */
export function orRefusal<Result>(make: () => Result): Result | GoldenError {
  try {
    return make()
  } catch (error) {
    if (error instanceof GoldenError) return error
    throw error
  }
}

/** The reason alone, without the diff that may follow it. */
export function firstLine({ message }: GoldenError): string {
  return message.split('\n', 1)[0] as string
}

/** For an error at which no line of the test is at fault more than another. */
export function withoutFrames<Thrown extends Error>(error: Thrown): Thrown {
  return Object.assign(error, { stack: `${error.name}: ${error.message}` })
}
