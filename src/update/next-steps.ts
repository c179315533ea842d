// What a failed check leaves behind for review, and what it tells the user to do.

import type { Failure, NewGolden } from '../check/verdict.js'
import { type Address, nameOf, placeOf } from '../store/change.js'
import { portableRelative } from '../store/files.js'
import { clearPending, digestOrNull, readablePendingIn, saveOutput, savePending } from '../store/pending.js'
import { firstLine, GoldenError, orRefusal, reasonOf } from '../support/errors.js'
import { append, getOrCreate } from '../support/multimap.js'
import { shellWord } from '../support/shell-word.js'
import { changeTo, notesOf, whyNotApplied } from './changes.js'
import { heldIn } from './held-golden.js'
import type { CheckRequest, RunningTest, TestFile } from './request.js'
import { findUsage, noteUsage } from './usage.js'

/** Output that is longer than this may be cut short in a report. */
const SHOWN_WHOLE = /^(?:[^\n]{0,200}\n){0,20}[^\n]{0,200}$/

/** Saves the output of a failed check where the report may not show all of it, and says where. */
export function keepOutput({ test: { file }, location, actual, settings }: CheckRequest): string[] {
  if (settings.isSnapshot && SHOWN_WHOLE.test(String(actual))) return []
  const path = orRefusal(() => saveOutput(location.address, actual))
  if (path instanceof GoldenError) return [nothingKept(path)]
  const shown = file.shown(portableRelative(file.root, path))
  if (typeof actual !== 'string') return [`The new file: ${shown}`]
  return SHOWN_WHOLE.test(actual) ? [] : [`Full output: ${shown}`]
}

function nothingKept({ message }: GoldenError): string {
  return `Nothing was kept for review. ${message}`
}

/** Also saves the change that an update would make. Returns the lines that end the failure's message. */
export function leavePending(request: CheckRequest, failure: Failure): string[] {
  const { test, location } = request
  const made = failure.recording()
  const unsaved = orRefusal(() => saveChange(request, failure, made))
  const steps = unsaved ? [nothingKept(unsaved)] : failure.isPlainSnapshot ? [] : keepOutput(request)

  const testFile = shellWord(test.file.shown(test.testFile))
  const update = `npx vitest run ${testFile} -u`
  const refusal = made instanceof GoldenError ? made : location.refusalOf(made.content)
  if (refusal) return [...steps, `${update} would fail: ${firstLine(refusal.message)}`]
  if (failure.adopted) {
    steps.push(
      `This looks like the golden of this test under an earlier name: ${failure.adopted.name}. Recording takes it over.`,
    )
  }
  if (failure.stored === undefined) return [...steps, `To record it: ${update}`]
  if (failure.isNoise?.())
    steps.push(`This looks like noise. To learn what varies: npx vitest-golden learn ${testFile}`)
  steps.push(`To update it: ${update}`)
  if (failure.loosens?.()) {
    const name = nameOf(location.address, test.file.shown(location.address.file))
    steps.push(`To loosen it: npx vitest-golden accept --loosen ${shellWord(name)}`)
  }
  return steps
}

function saveChange(
  { test, location, settings }: CheckRequest,
  failure: Failure,
  made: NewGolden | GoldenError,
): void {
  const { testFile, stem, suites, title } = test
  const about = { testFile, stem, suffix: location.suffix, test: [...suites, title].join(' > ') }
  const recording = made instanceof GoldenError ? made : (whyNotApplied(location, made.content) ?? made)
  if (recording instanceof GoldenError) {
    const refusal = firstLine(reasonOf(recording, placeOf(location.address, location.origin.file)))
    savePending(changeTo(location, failure.stored, undefined), { ...about, refusal })
  } else {
    const notes = notesOf(location, failure, recording)
    savePending(changeTo(location, failure.stored, recording.content), {
      ...about,
      notes,
      ...(settings.readsNoTags && { readsNoTags: true }),
    })
  }
  const content = recording instanceof GoldenError ? undefined : recording.content
  location.notePending?.(content)
  const usage = noteUsage(test.meta, location)
  usage.outcome = 'pending'
  usage.pending = digestOrNull(content)
}

/** For a golden that has failed earlier in a test that now goes well. */
export function forgetFailure({ meta }: RunningTest, address: Address): void {
  const usage = findUsage(meta, address)
  if (usage?.mismatch) usage.mismatch = undefined
  if (usage?.outcome !== 'pending') return
  usage.outcome = undefined
  clearPending(address)
}

/** The pending results of earlier runs, by their test's stem. */
const resultsByFile = new WeakMap<TestFile, Map<string, Address[]>>()

/** A test's first check clears what it left in earlier runs. The plugin does that for all tests when a run ends. */
export function clearEarlierResults({ file, stem }: RunningTest): void {
  if (file.hasPlugin || file.findsAll || file.learning) return
  const results = getOrCreate(resultsByFile, file, () => {
    const byStem = new Map<string, Address[]>()
    for (const pending of readablePendingIn(file.root))
      if (pending.testFile === file.path) append(byStem, pending.stem, pending.address)
    return byStem
  })
  // The rows that share a call share its result, which one of them may have left anew in this run.
  for (const address of results.get(stem) ?? [])
    if (
      !heldIn(file).some(
        ({ pending, loaded }) => pending !== undefined && nameOf(loaded.address) === nameOf(address),
      )
    )
      clearPending(address)
  results.delete(stem)
}
