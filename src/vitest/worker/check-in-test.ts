// Runs a check, and gives its warnings and its mismatch to the attempt that asked for it.
import { nameOf, placeOf } from '../../store/change.js'
import { takeBack } from '../../update/recordings.js'
import type { CheckRequest, GoldenLocation, RunningTest } from '../../update/request.js'
import { type Outcome, runCheck } from '../../update/run-check.js'
import { usageOf } from '../../update/usage.js'
import { PENDING_ERROR } from '../messages.js'
import { type Attempt, partOf } from './attempts/attempt.js'
import { noteMismatch } from './attempts/failures.js'
import { printNotesAtEnd, warnIn } from './attempts/warnings.js'

export function checkInTest(attempt: Attempt, request: CheckRequest): Outcome {
  const { test, location, settings } = request
  attempt.takeBack = () => takeBack(test)
  const outcome = runCheck(request)
  if (outcome.kind === 'failed') noteMismatch(attempt, nameOf(location.address), outcome)
  else warnOfGolden(attempt, location, outcome.accepted.warnings(), settings.options.strict)
  if (outcome.kind === 'postponed')
    partOf(attempt, 'postponed', () => ({ conclude: () => failIfPending(test) }))
  // A retry that passes must still print the notes of the attempt before.
  if (outcome.kind === 'recorded' || test.retries > 0) printNotesAtEnd(attempt)
  return outcome
}

function failIfPending({ meta }: RunningTest): void {
  if (usageOf(meta).some(({ outcome }) => outcome === 'pending'))
    throw Object.assign(new Error('It has left pending results.'), { name: PENDING_ERROR })
}

export function warnOfGolden(
  attempt: Attempt,
  { address, origin }: GoldenLocation,
  warnings: readonly string[],
  strict: boolean | undefined,
): void {
  for (const warning of warnings)
    warnIn(attempt, warning, { name: origin.name, place: placeOf(address), strict })
}
