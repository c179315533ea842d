// One check inside a test: pass, record, or fail and leave a pending result.
import { asTextOrBytes } from '../../check/actual.js'
import { adopting } from '../../check/former-golden.js'
import type { Options } from '../../check/options.js'
import { settingsOf } from '../../check/settings.js'
import { checkStored, updateStored } from '../../check/stored-golden.js'
import { clearPending, hasPending } from '../../store/pending.js'
import { announceWrite } from '../../store/state-directory.js'
import { digestOf } from '../../support/real-crypto.js'
import { countSnapshot, rootDir, updateMode } from '../internals/worker-state.js'
import { noteUsage } from '../messages.js'
import type { ExpectationOptions } from '../options.js'
import { failedOtherwise, noteMismatch } from './failures.js'
import type { Location } from './locate-golden.js'
import { nextSteps, notesOf } from './next-steps.js'
import { tellWithoutPlugin } from './notices.js'
import { isWatching, shownPath } from './project.js'
import type { Attempt, Test } from './running-test.js'
import { claimText, claimTitle } from './shared-goldens.js'

/** The output differs from its golden, or the golden is missing. */
export class GoldenMismatch extends Error {
  override readonly name = 'GoldenMismatch'
}

export interface Request {
  readonly attempt: Attempt
  readonly location: Location
  readonly options: Options & ExpectationOptions
  readonly actual: unknown
  /** Under `expect.poll`, which checks one value after another. */
  readonly polling: boolean
}

/** Returns the captures, or throws. */
export function runCheck(request: Request): Record<string, string> {
  const { attempt, location, options } = request
  const { task } = attempt
  const root = rootDir()
  const { tmpDir } = task.context as { tmpDir?: unknown }
  const builtIn = typeof tmpDir === 'string' ? { tmpDir, rootDir: root } : { rootDir: root }
  const settings = settingsOf({ ...options, file: shownPath(location.file) }, builtIn)
  const actual = asTextOrBytes(request.actual, settings.normalize)
  const claim = claimTitle(task, location)
  if (!request.polling) claimText(attempt, location, actual)

  const usage = noteUsage(task.meta, location.file, location.suffix)
  const result = checkStored(location.store, actual, settings)
  if (result.pass) {
    if (usage.outcome === 'pending' || startedWithPending(task)) clearPending(root, location.file)
    if (usage.outcome === 'pending') usage.outcome = undefined
    return result.captures
  }

  const barred = whyNotRecorded(request)
  const failure =
    result.stored || barred ? result : adopting(result, location.formerGoldens(), actual, settings)
  const mode = updateMode()
  if (barred || !(mode === 'all' || (mode === 'new' && options.recordMissing && !result.stored))) {
    const message = [result.report(), '', ...nextSteps(task, location, failure, actual, barred)].join('\n')
    noteMismatch(attempt, message)
    throw new GoldenMismatch(message)
  }

  const recording = updateStored(location.store, failure, (content) => {
    claim.before.set(location, result.stored)
    usage.digest = digestOf(content)
    if (isWatching()) announceWrite(root, location.path, content)
  })
  clearPending(root, location.file)
  usage.outcome = result.stored ? 'updated' : 'written'
  countSnapshot(task, result.stored ? 'updated' : 'added')
  usage.notes = notesOf(location, failure, recording)
  tellWithoutPlugin(attempt, usage.notes)
  return recording.captures
}

const pendingAtStart = new WeakMap<object, boolean>()

/** Asked once for each test file, which spares every passing check a look at the disk. */
function startedWithPending({ file }: Test): boolean {
  if (!pendingAtStart.has(file)) pendingAtStart.set(file, hasPending(rootDir()))
  return pendingAtStart.get(file) === true
}

export function whyNotRecorded({
  attempt,
  polling,
}: Pick<Request, 'attempt' | 'polling'>): string | undefined {
  if (attempt.task.fails) return 'Nothing is recorded under test.fails.'
  if (failedOtherwise(attempt)) return 'Nothing is recorded, as the test has already failed.'
  if (polling)
    return 'expect.poll cannot record, as it does not know which value is the last. Wait first, then match.'
  return undefined
}
