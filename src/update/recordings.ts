// The changes that the tests of a file have recorded. A test's own can be taken back, as under `strict`.

import { type Address, type Change, isSnapshot, nameOf, reversed } from '../store/change.js'
import { getOrCreate } from '../support/multimap.js'
import { digestOf } from '../support/real-node.js'
import type { GoldenLocation, RunningTest, TestFile } from './request.js'
import { noteUsage } from './usage.js'

interface Recording {
  readonly location: GoldenLocation
  /** From what the golden held before the test, to what the test last recorded. */
  readonly change: Change
}

const recordings = new WeakMap<TestFile, Map<RunningTest, Map<string, Recording>>>()

function recordingsOf(test: RunningTest): Map<string, Recording> {
  return getOrCreate(
    getOrCreate(recordings, test.file, () => new Map()),
    test,
    () => new Map(),
  )
}

export function earlierRecording(test: RunningTest, { address }: GoldenLocation): Change | undefined {
  return recordingsOf(test).get(nameOf(address))?.change
}

export function keepRecording(
  test: RunningTest,
  location: GoldenLocation,
  change: Change,
  notes: readonly string[],
): void {
  location.put(change)
  const { before } = earlierRecording(test, location) ?? change
  recordingsOf(test).set(nameOf(location.address), { location, change: { ...change, before } })
  Object.assign(noteUsage(test.meta, location), {
    outcome: before === undefined ? 'written' : 'updated',
    digest: location.isShared ? undefined : digestOf(change.after ?? ''),
    notes,
  })
}

/** Takes back what the test has recorded, or `only` its snapshots or one golden. Returns whether there was anything. */
export function takeBack(test: RunningTest, only?: Address | 'snapshots'): boolean {
  const own = recordingsOf(test)
  const taken = [...own].filter(([name, { change }]) =>
    only === 'snapshots' ? isSnapshot(change.address) : !only || name === nameOf(only),
  )
  for (const [name, { location, change }] of taken) {
    own.delete(name)
    location.put(reversed(change))
    Object.assign(noteUsage(test.meta, location), { outcome: undefined, digest: undefined, notes: [] })
  }
  return taken.length > 0
}

export function recordedIn(file: TestFile): Change[] {
  return [...(recordings.get(file)?.values() ?? [])].flatMap((own) =>
    [...own.values()].map(({ change }) => change),
  )
}
