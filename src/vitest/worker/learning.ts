// A check under the `learn` command. It writes nothing: it tells what an update would write, and passes.

import type { Settings } from '../../check/settings.js'
import { outputOf } from '../../check/settings.js'
import { type Accepted, checkStored, type Pass, requireRecording } from '../../check/stored-golden.js'
import { warningsOf } from '../../check/warnings.js'
import { splitGolden } from '../../language/golden-text.js'
import { versionOf } from '../../record/learn/version.js'
import { baseOf } from '../../store/deferred-writes.js'
import { fixedStore } from '../../store/golden-store.js'
import { GoldenError } from '../../support/errors.js'
import { now } from '../../support/real-node.js'
import { isInsideWaitFor, rootDir } from '../internals/worker-state.js'
import { goldenKey, noteUsage } from '../messages.js'
import { GoldenMismatch } from './failures.js'
import { learning } from './project.js'
import { warningsOfRecording } from './recording-warnings.js'
import type { CheckRequest } from './request.js'
import { type CheckedOutput, type GoldenLocation, withFormerGolden } from './stores/location.js'

export function learnFrom(request: CheckRequest, use: CheckedOutput): Accepted {
  const candidate = candidateFor(request.location)
  return candidate ? prove(request, candidate, use) : observe(request, use)
}

/** In the last run of `learn`: the golden that it is about to write here. */
export function candidateFor({ name }: Pick<GoldenLocation, 'name'>): Buffer | undefined {
  const base64 = learning()?.candidates?.[goldenKey(rootDir(), name)]
  return base64 === undefined ? undefined : Buffer.from(base64, 'base64')
}

function observe({ attempt, location }: CheckRequest, use: CheckedOutput): Accepted {
  const { actual, settings } = use
  const stored = location.store.read()
  const result = checkStored(fixedStore(stored), actual, settings)
  if (!result.pass && isInsideWaitFor(attempt.task)) {
    throw new GoldenError(
      'learn cannot tell when vi.waitFor() has waited enough. Use await expectedOut.eventually().',
    )
  }
  const failure = result.pass ? undefined : withFormerGolden(result, location, use)
  const recording = failure && requireRecording(failure)
  const refusal = recording && location.refusalOf(recording.content)
  if (refusal) throw refusal
  const { check, captures } = recording ?? (result as Pass)
  const usage = noteUsage(attempt.task.meta, location.name, location.suffix)
  // When a loop checks one inline golden many times, the first output that does not fit is the one learnt.
  if (location.isShared && usage.observed?.fits === false && !attempt.task.result?.retryCount)
    return { captures, warnings: () => [] }
  const state = { base: baseOf(stored), literal: location.literal?.(), fits: result.pass }
  const hasGolden = Boolean(stored ?? failure?.adopted)
  usage.observed = check
    ? { ...state, kind: 'text', version: versionOf(check, settings, hasGolden, now()) }
    : { ...state, kind: 'bytes', base64: actual.toString('base64') }
  return { captures, warnings: () => [] }
}

/** The last run checks against what was learnt, and has the warnings of a recording. */
function prove(request: CheckRequest, candidate: Buffer, { actual, settings }: CheckedOutput): Accepted {
  const stored = request.location.store.read()
  const proved = proveCandidate(candidate, actual, settings, stored?.toString() ?? '')
  const warnings = [...proved.warnings(), ...warningsOfRecording(request, candidate, !stored, settings)]
  return { ...proved, warnings: () => warnings }
}

/** `before` is the golden that the candidate is to replace. */
export function proveCandidate(
  candidate: string | Buffer,
  actual: string | Buffer,
  settings: Settings,
  before: string,
): Accepted {
  const result = checkStored(fixedStore(candidate), actual, settings)
  if (!result.pass) throw new GoldenMismatch(result.report().replace(/\n+If that may vary[\s\S]*/, ''))
  const { check, captures } = result
  const warnings = (): string[] =>
    check && typeof actual === 'string'
      ? warningsOf(check, outputOf(actual, settings), settings, splitGolden(before))
      : []
  return { captures, warnings }
}
