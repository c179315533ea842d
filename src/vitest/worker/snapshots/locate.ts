// Where the snapshot of a call is kept.

import type { Address, EntryAddress, LiteralAddress } from '../../../store/change.js'
import { isScriptName } from '../../../store/names.js'
import { withoutOuterBreaks } from '../../../store/snap-file.js'
import { cannotRecord } from '../../../support/errors.js'
import { safeLine } from '../../../support/safe-text.js'
import { type LoadedGolden, locateHeld } from '../../../update/held-golden.js'
import { loadedLiteral } from '../../../update/literals.js'
import type { GoldenLocation, TestFile } from '../../../update/request.js'
import { fileMayHaveTag, formerEntries, linesAboveEntry } from '../../../update/snapshots.js'
import { callSiteOf } from '../../internals/call-site.js'
import type { SnapshotCall } from '../../internals/snapshot-calls.js'
import { hasOwnEnvironment } from '../../internals/snapshot-saving.js'
import { UNTRACED } from '../../internals/source-maps.js'
import { fromRoot } from '../../internals/worker-state.js'
import type { Test } from '../attempts/attempt.js'
import { fullTitleOf, runningTestOf, testsIn } from '../running-test.js'

const OWN_ENVIRONMENT = 'only Vitest can write through the option snapshotEnvironment. Run vitest -u'
const VITESTS_OWN = ['toMatchInlineSnapshot', 'toThrowErrorMatchingInlineSnapshot']

export function locateSnapshot(call: SnapshotCall, task: Test): GoldenLocation {
  const test = runningTestOf(task)
  const { file } = test
  const { address, stored, find } = loadedSnapshot(call, file)
  const loaded: LoadedGolden = {
    address,
    stored,
    key: safeLine(call.key),
    find() {
      if (hasOwnEnvironment()) throw cannotRecord(OWN_ENVIRONMENT, { file: file.shown(address.file) })
      return find()
    },
    mayLeaveToVitest: () => mayLeaveToVitest(address),
    tellVitest: (text) => call.recordInVitest(text),
  }
  const titles = (): Set<string> => new Set(testsIn(task.file).map(fullTitleOf))
  return locateHeld(test, loaded, () =>
    address.kind === 'snap-entry' ? formerEntries(file, address, titles) : [],
  )
}

/** Vitest's write may go to the wrong place in a file that we cannot read, so it must not be able to hit a tag. */
export function mayLeaveToVitest(address: Address): boolean {
  const isOtherLanguage = address.kind === 'inline-snapshot' && !isScriptName(address.file)
  return hasOwnEnvironment() || isOtherLanguage || !fileMayHaveTag(address)
}

function loadedSnapshot(call: SnapshotCall, file: TestFile): LoadedGolden {
  const { root } = file
  const { isInline, rawSnapshot, error, assertionName: method = 'toMatchInlineSnapshot' } = call.options
  if (rawSnapshot) {
    const address: Address = { kind: 'snapshot-file', root, file: fromRoot(rawSnapshot.file) }
    return { address, stored: call.stored, find: () => ({ address, linesAbove: 0 }) }
  }
  if (!isInline) {
    const address: EntryAddress = { kind: 'snap-entry', root, file: fromRoot(file.snapPath), key: call.key }
    const stored = call.stored && withoutOuterBreaks(call.stored)
    return { address, stored, find: () => ({ address, linesAbove: linesAboveEntry(file, address) }) }
  }
  const site = error && callSiteOf(error, !VITESTS_OWN.includes(method), call.frames)
  const { line = 0, column = 0, original = () => UNTRACED } = site ?? {}
  const address: LiteralAddress = {
    kind: 'inline-snapshot',
    root,
    file: site ? fromRoot(site.path) : file.path,
    line,
    column,
  }
  return loadedLiteral(file, {
    address,
    method,
    hasOptions: call.hasProperties,
    stored: call.stored?.trim(),
    original,
  })
}
