import type { Failure } from '../../../check/verdict.js'
import { GoldenError } from '../../../support/errors.js'
import { addToErrorLater, type TestError } from '../../internals/error-details.js'
import { type Attempt, partOf } from './attempt.js'

/** The output differs from its golden, or the golden is missing. */
export class GoldenMismatch extends Error {
  override readonly name = 'GoldenMismatch'
}

/** The expected and actual texts are sent to Vitest's main process for editors, unless they are longer than this. */
const MAX_SIDES = 2_000_000

interface Mismatch {
  /** Vitest keeps only a copy of an error, so the message is all that it can be known by. */
  readonly message: string
  readonly failure: Failure
}

/** The last mismatch of each golden. */
function mismatchesOf(attempt: Attempt): Map<string, Mismatch> {
  return partOf(attempt, 'mismatches', () => {
    const byGolden = new Map<string, Mismatch>()
    const conclude = (): void => {
      for (const { message, failure } of byGolden.values()) {
        const error = errorsOf(attempt).find((thrown) => thrown.message?.includes(message))
        const sides = error && failure.sides?.()
        if (sides && sides.actual.length + sides.expected.length <= MAX_SIDES)
          addToErrorLater(attempt.task, error, { sides })
      }
    }
    return { byGolden, conclude }
  }).byGolden
}

function errorsOf({ task, earlierErrors }: Attempt): TestError[] {
  return task.result?.errors?.slice(earlierErrors) ?? []
}

/** The error that has this message gets the two sides when the test ends, for an editor to show. */
export function noteMismatch(attempt: Attempt, golden: string, mismatch: Mismatch): void {
  mismatchesOf(attempt).set(golden, mismatch)
}

/** Whether the test has failed for another reason than a mismatch. Its output may then be wrong or cut short. */
export function failedOtherwise(attempt: Attempt): boolean {
  if (attempt.task.result?.state !== 'fail') return false
  const own = [...mismatchesOf(attempt).values()]
  const errors = errorsOf(attempt)
  return (
    errors.length === 0 ||
    !errors.every((error) => own.some(({ message }) => error.message?.includes(message)))
  )
}

/** Starts the stack of our errors below `entry`, so that the line to show is the test's own. */
export function throwingFrom<Result>(entry: (...args: never[]) => unknown, work: () => Result): Result {
  try {
    return work()
  } catch (error) {
    if (error instanceof GoldenMismatch || error instanceof GoldenError) Error.captureStackTrace(error, entry)
    throw error
  }
}
