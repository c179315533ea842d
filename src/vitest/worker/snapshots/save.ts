// The end of a test file under the option `snapshots`. What Vitest would do to the `.snap` file by itself, such as
// removing obsolete entries, becomes changes too. They are applied together with what the tests have recorded.

import type { RunnerTestFile } from 'vitest'
import type { Change, EntryAddress } from '../../../store/change.js'
import { withoutOuterBreaks } from '../../../store/snap-file.js'
import { GoldenError, orRefusal } from '../../../support/errors.js'
import { existsSync } from '../../../support/real-fs.js'
import { alsoApplyAtEnd } from '../../../update/file-end.js'
import { heldIn } from '../../../update/held-golden.js'
import type { TestFile } from '../../../update/request.js'
import {
  keepCopy,
  keptAsShared,
  linesAboveEntry,
  mayHaveTag,
  titlesOfKey,
} from '../../../update/snapshots.js'
import { noteUsage } from '../../../update/usage.js'
import {
  hasOwnEnvironment,
  type Save,
  type SnapFile,
  type SnapshotCounts,
} from '../../internals/snapshot-saving.js'
import { fromRoot, isFiltered } from '../../internals/worker-state.js'
import { mayBeShared } from '../project.js'
import { fullTitleOf, testFileOf, testsIn } from '../running-test.js'
import { mayLeaveToVitest } from './locate.js'

export async function saveSnapFile(
  task: RunnerTestFile,
  snap: SnapFile,
  save: Save,
): Promise<SnapshotCounts> {
  const file = testFileOf(task)
  const addressOf = (key: string): EntryAddress => ({
    kind: 'snap-entry',
    root: file.root,
    file: fromRoot(snap.path),
    key,
  })
  const changeOf = (key: string, value?: string): Change<EntryAddress> => {
    const [before, after] = [snap.loaded[key], value].map((one) => one && withoutOuterBreaks(one))
    return { address: addressOf(key), before, after }
  }
  const mayBeNeeded = whichMayBeNeeded(task)
  const notes = new Map<string, string>()
  for (const key of snap.obsolete.filter((one) => mayHaveTag(snap.loaded[one] ?? ''))) {
    const isShared = mayBeShared(snap.path)
    if (isShared)
      noteUsage(file.meta, { address: addressOf(key) }).notes = [keptAsShared(file, addressOf(key))]
    const note = isShared || mayBeNeeded(key) ? undefined : orRefusal(() => keepCopy(file, changeOf(key)))
    if (typeof note === 'string') notes.set(key, note)
    else snap.keep(key)
    if (note instanceof GoldenError) file.fail(note)
  }
  const changes = [
    ...snap.obsolete.map((key) => changeOf(key)),
    ...snap.recorded.map((entry) => changeOf(...entry)),
  ]

  handRecordingsToVitest(file)
  const isUnreadable = (): boolean =>
    hasOwnEnvironment() || orRefusal(() => linesAboveEntry(file, addressOf(''))) instanceof GoldenError
  const willChange = snap.isUpdating || snap.recorded.length > 0
  // An update removes a file without entries, which is no change at any address.
  const isEmpty = Object.keys(snap.loaded).length + snap.recorded.length === 0
  const vitestWrites = willChange && (isEmpty || isUnreadable()) && mayLeaveToVitest(addressOf(''))
  if (!vitestWrites) snap.keepVitestFromWriting()

  let wereWritten = true
  alsoApplyAtEnd(file, {
    changes: vitestWrites ? [] : changes,
    settle(written): void {
      wereWritten = written
    },
  })
  const counts = await save()
  if (snap.isUpdating && existsSync(snap.path)) counts.fileDeleted = false
  if (!wereWritten) return { ...counts, unchecked: 0, uncheckedKeys: [] }
  for (const [key, note] of notes) noteUsage(file.meta, { address: addressOf(key) }).notes = [note]
  return counts
}

/** Vitest's write would make ours stale. So if it must write one snapshot of a file, it writes them all. */
function handRecordingsToVitest(file: TestFile): void {
  const recorded = heldIn(file).filter((golden) => golden.recorded !== undefined && golden.loaded.tellVitest)
  const leftFiles = new Set(
    recorded.filter((golden) => !golden.changeTo('')).map(({ loaded }) => loaded.address.file),
  )
  for (const golden of recorded) {
    const { address, tellVitest } = golden.loaded
    golden.isLeftToVitest = leftFiles.has(address.file)
    // Vitest needs to know the new entries in any case, to tell whether any are left.
    if (golden.isLeftToVitest || address.kind === 'snap-entry') tellVitest?.(golden.recorded as string)
  }
}

/** A test that has not passed may still need its entry. One that failed or was left out may be another under a new name. */
function whichMayBeNeeded(task: RunnerTestFile): (key: string) => boolean {
  const unpassed = testsIn(task).filter(({ result, fails }) => result?.state !== 'pass' || fails)
  const titles = new Set(unpassed.map(fullTitleOf))
  const isCutShort = unpassed.some(({ mode, result }) => mode === 'run' && result?.state !== 'pass')
  const mayBeRenamed = task.result?.state !== 'pass' || isCutShort || isFiltered(task)
  return (key) => mayBeRenamed || titlesOfKey(key).some((title) => titles.has(title))
}
