// One of Vitest's snapshots as a golden. We check and merge, and hand Vitest the text that it is to keep or write.

import { decide } from '../../../../check/decide.js'
import type { Settings } from '../../../../check/settings.js'
import { settingsOf } from '../../../../check/settings.js'
import { recordSnapshot } from '../../../../check/snapshot-update.js'
import type { Failure } from '../../../../check/stored-golden.js'
import { checkStored } from '../../../../check/stored-golden.js'
import { updateNotes } from '../../../../check/update-notes.js'
import { portableRelative } from '../../../../store/files.js'
import { fixedStore } from '../../../../store/golden-store.js'
import { Snapshot } from '../../../../store/snapshot.js'
import { GoldenError, orRefusal } from '../../../../support/errors.js'
import type { Origin } from '../../../../support/origin.js'
import { safeLine } from '../../../../support/safe-text.js'
import { shellWord } from '../../../../support/shell-word.js'
import type { MatchReturn, SnapshotCall } from '../../../internals/snapshot-state.js'
import { rootDir, updateMode } from '../../../internals/worker-state.js'
import { noteUsage, usageOf } from '../../../messages.js'
import { type Attempt, running } from '../../attempt.js'
import { GoldenMismatch, keepSides, throwingFrom } from '../../failures.js'
import { learning, projectOptions, shownPath } from '../../project.js'
import { builtInVariables } from '../../request.js'
import type { CheckedSnapshot } from './checked-snapshot.js'
import { warnOfSnapshot } from './checked-snapshot.js'
import type { CheckSnapshot } from './install.js'
import { learnSnapshot } from './learning.js'
import { originOfSnapshot } from './origin.js'

const TAG_LIKE =
  'it holds output that reads as a tag, and would be checked as one if the output changed. Run vitest -u to escape it.'

export const checkSnapshot: CheckSnapshot = (call, entry) => {
  const attempt = [...running.values()].find(({ task }) => task.id === call.options.testId)
  if (!attempt) return call.leaveToVitest()
  return throwingFrom(entry, () => {
    const checked = prepare(call, attempt)
    try {
      return learning() ? learnSnapshot(checked) : checkOrRecord(checked)
    } catch (error) {
      call.countAsFailed()
      throw error
    }
  })()
}

function prepare(call: SnapshotCall, attempt: Attempt): CheckedSnapshot {
  const { vars, mutable, spans, maxBytes, report, ascii, color } = projectOptions()
  // Colour, line ends and Unicode form all count, as they do for Vitest.
  const options = { vars, mutable, spans, maxBytes, report, ascii, color, exact: true }
  const origin = originOfSnapshot(call)
  const settingsAt = (at: Origin = origin): Settings =>
    settingsOf(options, builtInVariables(attempt), { origin: at, isSnapshot: true })
  const settings = settingsAt()
  const texts = { stored: call.stored, printed: call.print(), isFile: call.options.rawSnapshot !== undefined }
  const snapshot = new Snapshot(texts, (name) => settings.context.variables[name] !== undefined)
  const testFile = portableRelative(rootDir(), attempt.task.file.filepath)
  const name = texts.isFile ? portableRelative(rootDir(), call.path) : `${testFile} > ${call.key}`
  return { call, attempt, snapshot, printed: texts.printed, name, testFile, settings, settingsAt }
}

/** Returns the call into Vitest, which does its own counting from there. */
function checkOrRecord(checked: CheckedSnapshot): () => MatchReturn {
  const { call, attempt, snapshot, settings } = checked
  const update = updateMode()
  if (snapshot.isEqual && !snapshot.hasTags && !(snapshot.holdsTagLikeOutput && update === 'all')) {
    if (snapshot.holdsTagLikeOutput) warnOfSnapshot(checked, [TAG_LIKE])
    return () => call.handOver(checked.printed)
  }

  if (snapshot.hasTags && attempt.task.result?.retryCount) {
    call.forgetEarlierWrites()
    for (const usage of usageOf(attempt.task.meta)) if (usage.golden === checked.name) usage.notes = []
  }

  const result = snapshot.hasTags
    ? orRefusal(() => checkStored(fixedStore(snapshot.golden()), snapshot.output, settings))
    : undefined
  const passed = result && 'pass' in result && result.pass ? result : undefined
  if (passed) {
    warnOfSnapshot(checked, passed.warnings())
    return () => call.keep()
  }
  const golden = call.stored === undefined ? 'missing' : 'differs'
  // Vitest writes a missing snapshot without --update, and does not ask whether the test has failed.
  if (decide({ golden, update, recordMissing: true, outputIsTrusted: true }) === 'record')
    return record(checked)
  if (!result) return () => call.handOver(checked.printed)

  const command = `npx vitest run ${shellWord(shownPath(checked.testFile))} -u`
  if (result instanceof GoldenError)
    throw new GoldenError(`${result.message}\n\nTo take that line for text: ${command}`)
  const failure = result as Failure
  const learn = failure.isNoise?.()
    ? [
        `This looks like noise. To learn what varies: npx vitest-golden learn ${shellWord(shownPath(checked.testFile))}`,
      ]
    : []
  const steps = [
    ...learn,
    `To update it: ${command}`,
    'Vitest writes its snapshots itself, so review and accept do not serve them.',
  ]
  const report = failure
    .report()
    .replace(/^.*/, () => `Snapshot \`${safeLine(call.key)}\` mismatched, in ${settings.context.origin.file}`)
  const message = [report, '', ...steps].join('\n')
  keepSides(attempt, checked.name, failure, message)
  throw new GoldenMismatch(message)
}

function record(checked: CheckedSnapshot): () => MatchReturn {
  const { call, attempt, snapshot, settings, name } = checked
  const recording = recordSnapshot(snapshot, checked.settingsAt)
  warnOfSnapshot(checked, recording.warnings())
  const notes = snapshot.hasTags
    ? updateNotes(settings.context.origin, Buffer.from(snapshot.golden()), recording.content, recording.notes)
    : []
  return () => {
    const result = call.handOver(snapshot.textFor(String(recording.content)))
    if (notes.length > 0) noteUsage(attempt.task.meta, name, undefined).notes = notes
    return result
  }
}
