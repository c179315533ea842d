// One check inside a test, for every kind of store: it passes, or yields a change that is recorded or left pending.

import { checkStored, fits } from '../check/stored.js'
import { type Accepted, type Failure, reportWithHints, requireRecording } from '../check/verdict.js'
import { withoutColour } from '../normalize/output.js'
import { type Content, placeOf } from '../store/change.js'
import { maxGoldenBytes } from '../store/files.js'
import { placeIn } from '../support/origin.js'
import { changeTo, notesOf, withFormerGolden } from './changes.js'
import { decide } from './decide.js'
import { candidateFor, observe, prove } from './learning.js'
import { clearEarlierResults, forgetFailure, keepOutput, leavePending } from './next-steps.js'
import { rememberOutput, warningsOfRecording } from './recording-warnings.js'
import { earlierRecording, keepRecording, takeBack } from './recordings.js'
import { type CheckRequest, distrustOf } from './request.js'
import { noteUsage } from './usage.js'

export type Outcome =
  | { readonly kind: 'passed' | 'recorded'; readonly accepted: Accepted }
  /** It has left a pending result, and the test is to fail only at its end. */
  | { readonly kind: 'postponed'; readonly accepted: Accepted }
  | { readonly kind: 'failed'; readonly failure: Failure; readonly message: string }

/** A mismatch is an outcome. Bad input throws. */
export function runCheck(request: CheckRequest): Outcome {
  const { test, location } = request
  clearEarlierResults(test)
  const tellVerdict = location.claim(request)
  if (!test.file.learning || distrustOf(request)) return checkOrRecord(request, tellVerdict)

  const candidate = candidateFor(request)
  const verdict = candidate ? prove(request, candidate) : observe(request)
  if (!verdict.pass) return { kind: 'failed', failure: verdict, message: verdict.report() }
  // `learn` takes only one row of a shared golden, so a new one need not fit the earlier rows yet.
  if (!location.isShared) tellVerdict(true)
  return { kind: 'passed', accepted: verdict }
}

/** Whether the check would pass. It has no effect either way. */
export function wouldPass(request: CheckRequest): boolean {
  return fits(candidateFor(request) ?? request.location.read(), request)
}

function checkOrRecord(request: CheckRequest, tellVerdict: (passed: boolean) => void): Outcome {
  const { test, location, settings } = request
  const { update, writesNew } = test.file
  const verdict = checkStored(location.read(maxGoldenBytes(settings.maxBytes)), request)
  const failure = verdict.pass ? (update === 'all' ? verdict.underUpdate : undefined) : verdict

  if (failure) {
    const distrust = distrustOf(request)
    const decision = decide({
      isMissing: failure.stored === undefined,
      update,
      recordMissing: request.recordMissing || writesNew,
      outputIsTrusted: distrust === undefined,
      isPlainSnapshot: failure.isPlainSnapshot === true,
    })
    if (decision === 'fail') return failed(request, failure, [...keepOutput(request), distrust as string])
    if (decision === 'leave-pending') {
      const steps = leavePending(request, withFormerGolden(failure, request))
      tellVerdict(false)
      // What tries again until it passes must see the failure.
      return test.file.findsAll && !test.isInsideWaitFor()
        ? postponed(failure)
        : failed(request, failure, steps)
    }
  }

  const accepted = failure ? record(request, failure) : (verdict as Accepted)
  if (update === 'all') rememberOutput(request)
  forgetFailure(test, location.address)
  tellVerdict(true)
  return { kind: failure ? 'recorded' : 'passed', accepted }
}

function postponed(failure: Failure): Outcome {
  const recording = failure.recording()
  return {
    kind: 'postponed',
    accepted: { captures: 'captures' in recording ? recording.captures : {}, warnings: () => [] },
  }
}

function failed({ test, location }: CheckRequest, failure: Failure, steps: readonly string[]): Outcome {
  const message = [reportWithHints(failure), '', ...steps].join('\n')
  if (!failure.isPlainSnapshot) {
    const { file, line: lineOfCall } = placeOf(location.address)
    const { line = lineOfCall } = placeIn(location.origin, failure.line?.() ?? 1)
    noteUsage(test.meta, location).mismatch = { place: { file, line }, report: withoutColour(message) }
  }
  return { kind: 'failed', failure, message }
}

function record(request: CheckRequest, failure: Failure): Accepted {
  const { test, location } = request
  // A second recording starts from the golden as it was, or the hand edits that the first one cut would be lost.
  const earlier = earlierRecording(test, location)
  const base = earlier ? checkStored(earlier.before, request) : failure
  const source = base.pass ? undefined : withFormerGolden(base, request)
  const recording = source && requireRecording(source)
  const content = recording?.content ?? (earlier?.before as Content)
  const refusal = location.refusalOf(content)
  if (refusal) throw refusal
  const { captures, warnings: ofText } = recording ?? (base as Accepted)
  const warnings = [...ofText(), ...warningsOfRecording(request, content, failure.stored === undefined)]
  if (source && recording)
    keepRecording(
      test,
      location,
      changeTo(location, failure.stored, content),
      notesOf(location, source, recording),
    )
  else takeBack(test, location.address)
  return { captures, warnings: () => warnings }
}
