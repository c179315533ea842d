// What a failed check leaves behind for review, and what it tells the user to do.

import type { Failure, NewGolden } from '../../check/stored-golden.js'
import { updateNotes } from '../../check/update-notes.js'
import { baseOf } from '../../store/deferred-writes.js'
import { portableRelative } from '../../store/files.js'
import { saveOutput, savePending } from '../../store/pending.js'
import { firstLine, GoldenError, orRefusal } from '../../support/errors.js'
import { fileOrigin } from '../../support/origin.js'
import { shellWord } from '../../support/shell-word.js'
import { rootDir } from '../internals/worker-state.js'
import { noteUsage } from '../messages.js'
import type { Test } from './attempt.js'
import { shownPath } from './project.js'
import { type GoldenLocation, suitesOf } from './stores/location.js'

/** Output that is longer than this may be cut short in a report. */
const SHOWN_WHOLE = /^(?:[^\n]{0,200}\n){0,20}[^\n]{0,200}$/

/** Saves the output of a failed check, and says where if the report may not show all of it. */
export function keepOutput(
  { name }: GoldenLocation,
  actual: string | Buffer,
  alsoSave?: () => void,
): string[] {
  const path = orRefusal(() => {
    alsoSave?.()
    return saveOutput(rootDir(), name, actual)
  })
  if (path instanceof GoldenError) return [`Nothing was kept for review. ${path.message}`]
  return typeof actual === 'string' && SHOWN_WHOLE.test(actual) ? [] : [`Full output: ${shownFile(path)}`]
}

/** Also saves what an update would write. Returns the lines that end the failure's message. */
export function leavePending(
  task: Test,
  location: GoldenLocation,
  failure: Failure,
  actual: string | Buffer,
): string[] {
  const made = failure.recording()
  const recording = made instanceof GoldenError ? made : (location.refusalOf(made.content) ?? made)
  const steps = keepOutput(location, actual, () => saveResult(task, location, failure, recording))

  const testFile = shellWord(shownPath(location.testFile))
  const update = `npx vitest run ${testFile} -u`
  if (recording instanceof GoldenError) return [...steps, `${update} would fail: ${firstLine(recording)}`]
  if (failure.adopted) {
    steps.push(
      `This looks like the golden of this test under an earlier name: ${shownFile(failure.adopted.path)}. Recording takes it over.`,
    )
  }
  if (!failure.stored) return [...steps, `To record it: ${update}`]
  if (failure.isNoise?.())
    steps.push(`This looks like noise. To learn what varies: npx vitest-golden learn ${testFile}`)
  steps.push(`To update it: ${update}`)
  if (failure.loosens())
    steps.push(`To loosen it: npx vitest-golden accept --loosen ${shellWord(shownPath(location.name))}`)
  return steps
}

/** What the user is told of an update, such as the tags that it drops. */
export function notesOf(
  location: GoldenLocation,
  { stored, adopted }: Failure,
  { content, notes }: NewGolden,
): string[] {
  const origin = adopted ? fileOrigin(shownFile(adopted.path)) : location.store.origin
  return updateNotes(origin, adopted?.content ?? stored, content, notes)
}

function saveResult(
  task: Test,
  location: GoldenLocation,
  failure: Failure,
  recording: NewGolden | GoldenError,
): void {
  const { name: golden, testFile, stem, suffix } = location
  const test = [...suitesOf(task), task.name].join(' > ')
  const base = baseOf(failure.stored)
  const pending = { golden, literal: location.literal?.(), testFile, test, stem, suffix, base }
  location.notePending?.(recording instanceof GoldenError ? undefined : recording.content)
  if (recording instanceof GoldenError) savePending(rootDir(), { ...pending, refusal: firstLine(recording) })
  else savePending(rootDir(), { ...pending, notes: notesOf(location, failure, recording) }, recording.content)
  noteUsage(task.meta, golden, suffix).outcome = 'pending'
}

function shownFile(path: string): string {
  return shownPath(portableRelative(rootDir(), path))
}
