// One call of a snapshot matcher, as a check like any other.

import { settingsOf } from '../../../check/settings.js'
import { nameOf } from '../../../store/change.js'
import { takeBack } from '../../../update/recordings.js'
import type { CheckRequest } from '../../../update/request.js'
import type { SnapshotCall } from '../../internals/snapshot-calls.js'
import type { MatchReturn } from '../../internals/snapshot-state.js'
import { type Attempt, partOf } from '../attempts/attempt.js'
import { noteMismatch, throwingFrom } from '../attempts/failures.js'
import { checkInTest } from '../check-in-test.js'
import { projectOptions } from '../project.js'
import { builtInVariables, runningTestOf } from '../running-test.js'
import { locateSnapshot } from './locate.js'

export function checkSnapshot(
  call: SnapshotCall,
  attempt: Attempt,
  entry: (...args: never[]) => unknown,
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
  if (outcome.kind !== 'failed') return call.end(outcome.kind === 'passed' ? 'matched' : undefined)
  const { failure, message } = outcome
  if (!failure.isPlainSnapshot) return call.end('unmatched', message)
  noteMismatch(attempt, nameOf(request.location.address), {
    failure,
    message: `Snapshot \`${call.key}\` mismatched`,
  })
  return call.failAsVitest(String(request.actual))
}

function requestFor(call: SnapshotCall, attempt: Attempt): CheckRequest {
  const test = runningTestOf(attempt.task)
  // As in Vitest, a retry starts from the snapshots as they were.
  partOf(attempt, 'snapshots', () => ({ wereTakenBack: takeBack(test, 'snapshots') }))
  const location = locateSnapshot(call, attempt.task)
  const { vars, mutable, spans, maxBytes, report, ascii, color, strict } = projectOptions()
  // Colour, line ends and Unicode form all count, as they do for Vitest.
  const options = { vars, mutable, spans, maxBytes, report, ascii, color, strict, exact: true }
  const { kind } = location.address
  const settings = settingsOf(options, builtInVariables(attempt.task), { origin: location.origin, kind })
  const actual = kind === 'inline-snapshot' ? call.print().trim() : call.print()
  return { test, attempt, location, actual, settings, source: 'given', recordMissing: true }
}
