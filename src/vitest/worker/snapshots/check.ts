// One call of a snapshot matcher, as a check like any other.

import { settingsOf } from '../../../check/settings.js'
import { type Address, nameOf } from '../../../store/change.js'
import { forgetFailure } from '../../../update/next-steps.js'
import { takeBack } from '../../../update/recordings.js'
import type { CheckRequest, RunningTest } from '../../../update/request.js'
import { fileRunSoFar } from '../../internals/file-start.js'
import type { SnapshotCall } from '../../internals/snapshot-calls.js'
import type { MatchReturn } from '../../internals/snapshot-state.js'
import { type Attempt, type AttemptPart, partOf } from '../attempts/attempt.js'
import { noteMismatch, throwingFrom } from '../attempts/failures.js'
import { checkInTest } from '../check-in-test.js'
import { projectOptions } from '../project.js'
import { builtInVariables, runningTestOf } from '../running-test.js'
import { locateSnapshot } from './locate.js'

/** `isOnlyCompared`: it has no tags and is not to be written, so the verdict is Vitest's. */
export function checkSnapshot(
  call: SnapshotCall,
  attempt: Attempt,
  entry: (...args: never[]) => unknown,
  isOnlyCompared: boolean,
): MatchReturn {
  const { request, outcome } = throwingFrom(entry, () => {
    try {
      const request = requestFor(call, attempt)
      return { request, outcome: checkInTest(attempt, request) }
    } catch (error) {
      // Or an update would take the snapshot for obsolete.
      call.end('unmatched')
      throw error
    }
  })
  if (outcome.kind === 'passed' && isOnlyCompared) return call.compareInVitest(String(request.actual))
  if (outcome.kind !== 'failed') return call.end(outcome.kind === 'passed' ? 'matched' : undefined)
  const { failure, message } = outcome
  if (!failure.isPlainSnapshot) return call.end('unmatched', message)
  noteMismatch(attempt, nameOf(request.location.address), {
    failure,
    message: `Snapshot \`${call.key}\` mismatched`,
  })
  return call.compareInVitest(String(request.actual))
}

function requestFor(call: SnapshotCall, attempt: Attempt): CheckRequest {
  const test = runningTestOf(attempt.task)
  const { addresses } = partOf(attempt, 'snapshots', () => startAttempt(attempt, test))
  const location = locateSnapshot(call, attempt.task)
  addresses.push(location.address)
  const { vars, mutable, spans, maxBytes, report, ascii, color, strict, snapshots } = projectOptions()
  // Colour, line ends and Unicode form all count, as they do for Vitest.
  const options = { vars, mutable, spans, maxBytes, report, ascii, color, strict, exact: true }
  const { kind } = location.address
  const settings = settingsOf(options, builtInVariables(attempt.task), {
    origin: location.origin,
    kind,
    during: fileRunSoFar,
    readsNoTags: !snapshots,
  })
  const actual = kind === 'inline-snapshot' ? call.print().trim() : call.print()
  return { test, attempt, location, actual, settings, source: 'given', recordMissing: true }
}

function startAttempt(
  { parts }: Attempt,
  test: RunningTest,
): AttemptPart & { readonly addresses: Address[] } {
  // As in Vitest, a retry starts from the snapshots as they were.
  takeBack(test, 'snapshots')
  const addresses: Address[] = []
  // A test that passes has caught its mismatch on purpose, and accepting that would break it.
  return {
    addresses,
    review(): void {
      for (const address of parts.has('postponed') ? [] : addresses) forgetFailure(test, address)
    },
  }
}
