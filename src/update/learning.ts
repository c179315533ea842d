// A check under the `learn` command. It writes nothing. The first runs tell what an update would write, and pass. The
// last one checks against what was learnt, and yields the change for the command to apply.

import { outputOf } from '../check/settings.js'
import { checkStored, replacementOf } from '../check/stored.js'
import { updateNotes } from '../check/update-notes.js'
import { type Pass, requireRecording, type Verdict } from '../check/verdict.js'
import { warningsOf } from '../check/warnings.js'
import { versionOf } from '../record/learn/version.js'
import { nameOf, textOf } from '../store/change.js'
import { digestOrNull } from '../store/pending.js'
import { GoldenError } from '../support/errors.js'
import { now } from '../support/real-node.js'
import { changeTo, whyNotApplied, withFormerGolden } from './changes.js'
import { warningsOfRecording } from './recording-warnings.js'
import type { CheckRequest } from './request.js'
import { goldenKey, noteUsage } from './usage.js'

const VARYING_TAG = /<< (?::|\/|(?:osTmpDir|tmpDir) >>)/

/** In the last run of `learn`: the golden that it is about to write here. */
export function candidateFor({ test: { file }, location }: CheckRequest): Buffer | undefined {
  const base64 = file.learning?.candidates?.[goldenKey(file.root, nameOf(location.address))]
  return base64 === undefined ? undefined : Buffer.from(base64, 'base64')
}

export function observe(request: CheckRequest): Pass {
  const { test, location, actual, settings } = request
  const stored = location.read()
  const verdict = checkStored(stored, request)
  if (!verdict.pass && test.isInsideWaitFor())
    throw new GoldenError(
      'learn cannot tell when vi.waitFor() has waited enough. Use await expectedOut.eventually().',
    )
  const failure = verdict.pass ? undefined : withFormerGolden(verdict, request)
  const recording = failure && requireRecording(failure)
  const refusal = recording && whyNotApplied(location, recording.content)
  if (refusal) throw refusal
  const { check, captures } = recording ?? (verdict as Pass)
  const passed: Pass = { pass: true, captures, warnings: () => [] }
  const usage = noteUsage(test.meta, location)
  // When a loop checks one literal many times, the first output that does not fit is the one learnt.
  if (location.isShared && usage.observed?.fits === false && test.retries === 0) return passed

  const seen = { address: location.address, base: digestOrNull(stored), fits: verdict.pass }
  if (check) {
    const version = versionOf(check, settings, stored !== undefined || failure?.adopted !== undefined, now())
    const old = new Set(failure?.check?.stored)
    const hasNewTag =
      failure !== undefined && version.lines.some((line) => !old.has(line) && VARYING_TAG.test(line))
    usage.observed = { ...seen, kind: 'text', version, hasNewTag }
  } else usage.observed = { ...seen, kind: 'bytes', base64: actual.toString('base64') }
  return passed
}

/** Checks against the very text that will be stored, and has the warnings of a recording. */
export function prove(request: CheckRequest, candidate: Buffer): Verdict {
  const { test, location, actual, settings } = request
  const stored = location.read()
  const replacement = replacementOf(stored, candidate, request)
  const verdict = checkStored(replacement.content, request)
  const usage = noteUsage(test.meta, location)
  if (!verdict.pass) return verdict
  const proved = changeTo(location, stored, replacement.content)
  Object.assign(usage, { proved, notes: updateNotes(location.origin, replacement) })
  const { check, captures } = verdict
  const before = textOf(stored ?? '').split(/\r?\n/)
  const warnings = [
    ...(check && typeof actual === 'string'
      ? warningsOf(check, outputOf(actual, settings), settings, before)
      : []),
    ...warningsOfRecording(request, replacement.content, stored === undefined),
  ]
  return { pass: true, captures, warnings: () => warnings }
}
