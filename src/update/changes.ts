// From a failed check to its change.

import { startingFromFormerGolden } from '../check/former-golden.js'
import { updateNotes } from '../check/update-notes.js'
import type { Failure, Replacement } from '../check/verdict.js'
import type { Change, Content } from '../store/change.js'
import { GoldenError } from '../support/errors.js'
import type { CheckRequest, GoldenLocation } from './request.js'

export function changeTo(
  location: GoldenLocation,
  before: Content | undefined,
  after: Content | undefined,
): Change {
  const address = location.fullAddress()
  return { address: address instanceof GoldenError ? location.address : address, before, after }
}

/** Why `apply` could not give the golden this content. */
export function whyNotApplied(location: GoldenLocation, content: Content): GoldenError | undefined {
  const address = location.fullAddress()
  return location.refusalOf(content) ?? (address instanceof GoldenError ? address : undefined)
}

/** Where the golden is missing, a recording starts from the one that the test had under an earlier name. */
export function withFormerGolden(failure: Failure, request: CheckRequest): Failure {
  if (failure.stored !== undefined) return failure
  return startingFromFormerGolden(failure, request.location.formerGoldens(), request)
}

export function notesOf(
  { origin }: GoldenLocation,
  { adopted }: Failure,
  replacement: Replacement,
): string[] {
  return updateNotes(adopted ?? origin, replacement)
}
