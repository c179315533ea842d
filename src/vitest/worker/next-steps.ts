// What a failed check leaves behind for review, and what it tells the user to do.

import type { Failure, NewGolden } from '../../check/stored-golden.js'
import { updateNotes } from '../../check/update-notes.js'
import { baseOf } from '../../store/batch.js'
import { portableRelative } from '../../store/files.js'
import { saveOutput, savePending } from '../../store/pending.js'
import { firstLine, GoldenError, orRefusal } from '../../support/errors.js'
import { shellWord } from '../../support/shell-word.js'
import { rootDir } from '../internals/worker-state.js'
import { noteUsage } from '../messages.js'
import type { Test } from './attempt.js'
import { type Location, suitesOf } from './locate-golden.js'
import { shownPath } from './project.js'
import { originOf } from './request.js'
import { refusalOfInline } from './shared-goldens.js'

/** Output that is longer than this may be cut short in a report. */
const SHOWN_WHOLE = /^(?:[^\n]{0,200}\n){0,20}[^\n]{0,200}$/

/** `barred` is the reason why this test can record nothing. */
export function nextSteps(
  task: Test,
  location: Location,
  failure: Failure,
  actual: string | Buffer,
  barred: string | undefined,
): string[] {
  const steps: string[] = []
  const made = barred ? undefined : failure.recording()
  const recording = (made && 'content' in made && refusalOfInline(task, location, made.content)) || made
  const saved = orRefusal(() => {
    const path = saveOutput(rootDir(), location.file, actual)
    if (recording) leavePending(task, location, failure, recording)
    return path
  })
  if (saved instanceof GoldenError) steps.push(`Nothing was kept for review. ${saved.message}`)
  else if (typeof actual !== 'string' || !SHOWN_WHOLE.test(actual)) {
    steps.push(`Full output: ${shownPath(portableRelative(rootDir(), saved))}`)
  }

  if (barred) return [...steps, barred]
  const command = `npx vitest run ${shellWord(shownPath(location.testFile))} -u`
  if (recording instanceof GoldenError) return [...steps, `${command} would fail: ${firstLine(recording)}`]
  if (failure.adopted) {
    steps.push(
      `This looks like the golden of this test under an earlier name: ${shownPath(portableRelative(rootDir(), failure.adopted.path))}. Recording takes it over.`,
    )
  }
  if (!failure.stored) return [...steps, `To record it: ${command}`]
  const loosen = failure.loosens()
    ? [`To loosen it: npx vitest-golden accept --loosen ${shellWord(shownPath(location.file))}`]
    : []
  const learn = failure.isNoise?.()
    ? [
        `This looks like noise. To learn what varies: npx vitest-golden learn ${shellWord(shownPath(location.testFile))}`,
      ]
    : []
  return [...steps, ...learn, `To update it: ${command}`, ...loosen]
}

export function notesOf(
  location: Location,
  { stored, adopted }: Failure,
  { content, notes }: NewGolden,
): string[] {
  const name = adopted ? shownPath(portableRelative(rootDir(), adopted.path)) : originOf(location)
  return updateNotes(name, adopted?.content ?? stored, content, notes)
}

function leavePending(
  task: Test,
  location: Location,
  failure: Failure,
  recording: ReturnType<Failure['recording']>,
): void {
  const { stored } = failure
  const { file: golden, testFile, stem, suffix, site } = location
  const test = [...suitesOf(task), task.name].join(' > ')
  const pending = { golden, literal: site?.address, testFile, test, stem, suffix, base: baseOf(stored) }
  if (site) site.pending = 'content' in recording ? Buffer.from(recording.content) : undefined
  if (recording instanceof GoldenError) savePending(rootDir(), { ...pending, refusal: firstLine(recording) })
  else savePending(rootDir(), { ...pending, notes: notesOf(location, failure, recording) }, recording.content)
  noteUsage(task.meta, golden, suffix).outcome = 'pending'
}
