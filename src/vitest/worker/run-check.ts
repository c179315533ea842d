// One check inside a test: pass, record, or fail and leave a pending result.
import { asTextOrBytes } from '../../check/actual.js'
import { adopting } from '../../check/former-golden.js'
import type { Settings } from '../../check/settings.js'
import { checkStored, type Failure, type Pass, requireRecording } from '../../check/stored-golden.js'
import { fixedStore } from '../../store/golden-store.js'
import { clearPending, hasPending } from '../../store/pending.js'
import { orRefusal } from '../../support/errors.js'
import { rootDir, updateMode } from '../internals/worker-state.js'
import { noteUsage } from '../messages.js'
import type { Attempt, Test } from './attempt.js'
import { failedOtherwise, GoldenMismatch, noteMismatch } from './failures.js'
import { candidateFor, learnFrom } from './learning.js'
import { nextSteps, notesOf } from './next-steps.js'
import { learning, writesNew } from './project.js'
import { refuseTestFileName, rememberText, warningsOfRecording } from './recording-warnings.js'
import { type Request, settingsFor } from './request.js'
import { claimText, claimTitle, refusalOfInline } from './shared-goldens.js'
import { tellWithoutPlugin, warnIn } from './warnings.js'
import { earlierWrite, writeGolden } from './writes.js'

/** Returns the captures, or throws. */
export function runCheck(request: Request): Record<string, string> {
  const { attempt, location, options, source } = request
  const { task } = attempt
  const settings = settingsFor(request)
  const actual = asTextOrBytes(request.actual, settings.normalize)
  const { site } = location
  if (!site) claimTitle(task, location)
  const hold =
    site || source === 'polled' ? undefined : claimText(attempt, location, actual, source !== 'given')

  const learns = learning() !== undefined && !whyNotRecorded(attempt, source === 'polled')
  const { captures, warnings } = (learns ? learnFrom : checkOrRecord)(request, actual, settings)
  hold?.()
  if (!learns) site?.hold({ task, actual, settings }, true)
  for (const warning of warnings()) warnIn(attempt, warning, { file: location.file, strict: options.strict })
  return captures
}

function checkOrRecord(request: Request, actual: string | Buffer, settings: Settings): Omit<Pass, 'pass'> {
  const {
    location,
    attempt: { task },
  } = request
  const usage = noteUsage(task.meta, location.file, location.suffix)
  const result = checkStored(location.store, actual, settings)
  const outcome = result.pass ? result : recordOrFail(request, result, actual, settings)
  if (updateMode() === 'all') rememberText(task, location, actual)
  const mayBePending =
    usage.outcome === 'pending' || (!location.site && (!result.pass || startedWithPending(task)))
  if (mayBePending) clearPending(rootDir(), location.file)
  if (usage.outcome === 'pending') usage.outcome = undefined
  if (usage.mismatch) usage.mismatch = undefined
  return outcome
}

/** Whether the check would pass, with no effect if it would not. */
export function wouldPass(request: Request): boolean {
  const settings = settingsFor(request)
  const candidate = candidateFor(request.location)
  const store = candidate ? fixedStore(candidate) : request.location.store
  const result = orRefusal(() =>
    checkStored(store, asTextOrBytes(request.actual, settings.normalize), settings),
  )
  return 'pass' in result && result.pass
}

function recordOrFail(
  request: Request,
  result: Failure,
  actual: string | Buffer,
  settings: Settings,
): Omit<Pass, 'pass'> {
  const { attempt, location, options } = request
  const { task } = attempt
  const barred = whyNotRecorded(attempt, request.source === 'polled')
  const mode = updateMode()
  const records =
    mode === 'all' || (mode === 'new' && !result.stored && (options.recordMissing || writesNew()))
  if (!result.stored) refuseTestFileName(location)
  const adopted = (failure: Failure): Failure =>
    failure.stored || barred ? failure : adopting(failure, location.formerGoldens(), actual, settings)
  if (barred || !records) {
    const message = [result.report(), '', ...nextSteps(task, location, adopted(result), actual, barred)].join(
      '\n',
    )
    if (!barred) location.site?.hold({ task, actual, settings }, false)
    noteMismatch(attempt, location, result, message)
    throw new GoldenMismatch(message)
  }

  // A second recording starts from the golden as it was, or the hand edits that the first one cut would be lost.
  const earlier = earlierWrite(task, location)
  const base = earlier ? checkStored(fixedStore(earlier.before), actual, settings) : result
  const failure = base.pass ? undefined : adopted(base)
  const recording = failure
    ? requireRecording(failure)
    : { ...(base as Pass), content: earlier?.before as Buffer }
  const refusal = refusalOfInline(task, location, recording.content)
  if (refusal) throw refusal
  const warnings = [
    ...recording.warnings(),
    ...warningsOfRecording(request, recording.content, !result.stored, settings),
  ]
  writeGolden(task, location, recording.content, result.stored)
  const notes = failure ? notesOf(location, failure, recording) : []
  noteUsage(task.meta, location.file, location.suffix).notes = notes
  tellWithoutPlugin(attempt, notes)
  return { captures: recording.captures, warnings: () => warnings }
}

const pendingAtStart = new WeakMap<object, boolean>()

/** Asked once for each test file, which spares every passing check a look at the disk. */
function startedWithPending({ file }: Test): boolean {
  if (!pendingAtStart.has(file)) pendingAtStart.set(file, hasPending(rootDir()))
  return pendingAtStart.get(file) === true
}

export function whyNotRecorded(attempt: Attempt, polling: boolean): string | undefined {
  if (attempt.task.fails) return 'Nothing is recorded under test.fails.'
  if (failedOtherwise(attempt)) return 'Nothing is recorded, as the test has already failed.'
  if (polling)
    return 'expect.poll cannot record, as it does not know which value is the last. Wait first, then match.'
  return undefined
}
