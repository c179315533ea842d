import type { Failure } from '../../check/stored-golden.js'
import { withoutColour } from '../../normalize/output.js'
import { GoldenError } from '../../support/errors.js'
import { placeIn } from '../../support/origin.js'
import { addToErrorLater, type TestError } from '../internals/error-details.js'
import { noteUsage } from '../messages.js'
import { type Attempt, partOf } from './attempt.js'
import type { GoldenLocation } from './stores/location.js'

/** The output differs from its golden, or the golden is missing. */
export class GoldenMismatch extends Error {
  override readonly name = 'GoldenMismatch'
}

/** The expected and actual texts are sent to Vitest's main process for editors, unless they are longer than this. */
const MAX_SIDES = 2_000_000

/** The last mismatch of each golden, with its message. */
function mismatchesOf(attempt: Attempt): Map<string, { message: string; failure: Failure }> {
  return partOf(attempt, 'mismatches', () => {
    const byGolden = new Map<string, { message: string; failure: Failure }>()
    const conclude = (): void => {
      for (const { message, failure } of byGolden.values()) {
        const error = errorsOf(attempt).find((thrown) => thrown.message?.includes(message))
        const sides = error && failure.sides()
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
export function keepSides(attempt: Attempt, golden: string, failure: Failure, message: string): void {
  mismatchesOf(attempt).set(golden, { message, failure })
}

/** The error to throw. Editors and reporters get the details of it when the test ends. */
export function mismatchError(
  attempt: Attempt,
  { name, suffix, store }: GoldenLocation,
  failure: Failure,
  message: string,
): GoldenMismatch {
  keepSides(attempt, name, failure, message)
  const { line } = placeIn(store.origin, failure.line())
  noteUsage(attempt.task.meta, name, suffix).mismatch = { line, report: withoutColour(message) }
  return new GoldenMismatch(message)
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
