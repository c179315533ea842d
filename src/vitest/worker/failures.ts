// One golden's mismatch says nothing against the output of another. Any other failure may have spoilt it.
import { type Attempt, partOf } from './running-test.js'

function mismatchesOf(attempt: Attempt): string[] {
  return partOf(attempt, 'mismatches', () => ({ messages: [] as string[] })).messages
}

export function noteMismatch(attempt: Attempt, message: string): void {
  mismatchesOf(attempt).push(message)
}

/** Whether the attempt has failed for a reason other than a mismatch. */
export function failedOtherwise(attempt: Attempt): boolean {
  const { result } = attempt.task
  if (result?.state !== 'fail') return false
  const errors = result.errors?.slice(attempt.earlierErrors) ?? []
  return !errors.every(({ message }) => mismatchesOf(attempt).some((own) => message?.includes(own)))
}
