// One check inside a test: pass, record, or fail and leave a pending result.

import { asTextOrBytes } from '../../check/actual.js'
import { decide } from '../../check/decide.js'
import type { Settings } from '../../check/settings.js'
import {
  type Accepted,
  checkStored,
  type Failure,
  type Pass,
  requireRecording,
  stateOfGolden,
} from '../../check/stored-golden.js'
import { fixedStore } from '../../store/golden-store.js'
import { clearPending, pendingFilesIn } from '../../store/pending.js'
import { orRefusal } from '../../support/errors.js'
import { printAsSnapshot } from '../internals/snapshot-state.js'
import { rootDir, updateMode } from '../internals/worker-state.js'
import { noteUsage } from '../messages.js'
import type { Attempt, Test } from './attempt.js'
import { failedOtherwise, mismatchError } from './failures.js'
import { candidateFor, learnFrom } from './learning.js'
import { keepOutput, leavePending, notesOf } from './next-steps.js'
import { learning, writesNew } from './project.js'
import { rememberText, warningsOfRecording } from './recording-warnings.js'
import { type CheckRequest, settingsFor } from './request.js'
import { type CheckedOutput, type OutputSource, withFormerGolden } from './stores/location.js'
import { printNotesAtEnd, warnIn } from './warnings.js'
import { earlierWrite, undoWrites, writeGolden } from './writes.js'

/** Returns the captures, or throws. */
export function runCheck(request: CheckRequest): Record<string, string> {
  const { attempt, location, options, source } = request
  const settings = settingsFor(request)
  const use = { actual: textOf(request, settings), settings, source }
  const tellVerdict = location.claim(use)

  const learns = learning() !== undefined && !whyNotRecorded(attempt, source)
  const { captures, warnings } = learns ? learnFrom(request, use) : checkOrRecord(request, use, tellVerdict)
  // `learn` takes only one row of a shared inline golden, so a new golden need not fit the earlier rows yet.
  if (!learns || !location.isShared) tellVerdict(true)
  for (const warning of warnings()) warnIn(attempt, warning, { file: location.name, strict: options.strict })
  return captures
}

function textOf({ actual }: CheckRequest, { normalize, errorProperties }: Settings): string | Buffer {
  return asTextOrBytes(actual, { normalize, errorProperties, print: printAsSnapshot })
}

function checkOrRecord(
  request: CheckRequest,
  use: CheckedOutput,
  tellVerdict: (passed: boolean) => void,
): Accepted {
  const { attempt, location, options } = request
  const { task } = attempt
  const usage = noteUsage(task.meta, location.name, location.suffix)
  const result = checkStored(location.store, use.actual, use.settings)
  const distrust = whyNotRecorded(attempt, use.source)
  const decision = decide({
    golden: stateOfGolden(result),
    update: updateMode(),
    recordMissing: !result.pass && Boolean(options.recordMissing || writesNew()),
    outputIsTrusted: distrust === undefined,
  })

  if (!result.pass && decision !== 'record') {
    const steps =
      decision === 'leave-pending'
        ? leavePending(task, location, withFormerGolden(result, location, use), use.actual)
        : [...keepOutput(location, use.actual), distrust]
    if (decision === 'leave-pending') tellVerdict(false)
    throw mismatchError(attempt, location, result, [result.report(), '', ...steps].join('\n'))
  }

  const accepted = result.pass ? result : record(request, result, use)
  if (usage.notes?.length) printNotesAtEnd(attempt)
  if (updateMode() === 'all') rememberText(task, location, use.actual)
  // What is pending for a shared golden may be another row's, and stays.
  const mayHaveOldResult = !location.isShared && (!result.pass || startedWithPending(task))
  if (usage.outcome === 'pending' || mayHaveOldResult) clearPending(rootDir(), location.name)
  if (usage.outcome === 'pending') usage.outcome = undefined
  if (usage.mismatch) usage.mismatch = undefined
  return accepted
}

/** Whether the check would pass. It has no effect either way. */
export function wouldPass(request: CheckRequest): boolean {
  const settings = settingsFor(request)
  const candidate = candidateFor(request.location)
  const store = candidate ? fixedStore(candidate) : request.location.store
  const result = orRefusal(() => checkStored(store, textOf(request, settings), settings))
  return 'pass' in result && result.pass
}

function record(request: CheckRequest, result: Failure, use: CheckedOutput): Accepted {
  const { attempt, location } = request
  const { task } = attempt
  // A second recording starts from the golden as it was, or the hand edits that the first one cut would be lost.
  const earlier = earlierWrite(task, location)
  const base = earlier ? checkStored(fixedStore(earlier.before), use.actual, use.settings) : result
  const failure = base.pass ? undefined : withFormerGolden(base, location, use)
  const recording = failure
    ? requireRecording(failure)
    : { ...(base as Pass), content: earlier?.before as Buffer }
  const refusal = location.refusalOf(recording.content)
  if (refusal) throw refusal
  const warnings = [
    ...recording.warnings(),
    ...warningsOfRecording(request, recording.content, !result.stored, use.settings),
  ]
  if (failure) writeGolden(task, location, recording.content, result.stored)
  else undoWrites(task, location.name)
  const notes = failure ? notesOf(location, failure, recording) : []
  noteUsage(task.meta, location.name, location.suffix).notes = notes
  return { captures: recording.captures, warnings: () => warnings }
}

const pendingAtStart = new WeakMap<object, boolean>()

/** The answer is kept for each test file, so that a passing check need not read the directory. */
function startedWithPending({ file }: Test): boolean {
  if (!pendingAtStart.has(file)) pendingAtStart.set(file, pendingFilesIn(rootDir()).length > 0)
  return pendingAtStart.get(file) === true
}

/** Why this output cannot be trusted to make a golden. */
export function whyNotRecorded(attempt: Attempt, source: OutputSource): string | undefined {
  if (attempt.task.fails) return 'Nothing is recorded under test.fails.'
  if (failedOtherwise(attempt)) return 'Nothing is recorded, as the test has already failed.'
  if (source === 'polled')
    return 'expect.poll cannot record, as it does not know which value is the last. Wait first, then match.'
  return undefined
}
