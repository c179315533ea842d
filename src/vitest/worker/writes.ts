// What a test has recorded, over all its attempts. It can be taken back until the test ends.

import { getOrCreate } from '../../support/multimap.js'
import { digestOf } from '../../support/real-node.js'
import { countSnapshot } from '../internals/worker-state.js'
import { noteUsage } from '../messages.js'
import type { Test } from './attempt.js'
import type { GoldenLocation } from './stores/location.js'

interface UndoableWrite {
  readonly location: GoldenLocation
  /** What the golden held before the test. */
  readonly before: Buffer | undefined
}

const writes = new WeakMap<Test, Map<string, UndoableWrite>>()

export function earlierWrite(task: Test, { name }: GoldenLocation): UndoableWrite | undefined {
  return writes.get(task)?.get(name)
}

export function writeGolden(
  task: Test,
  location: GoldenLocation,
  content: string | Buffer,
  stored: Buffer | undefined,
): void {
  location.store.write(content)
  const usage = noteUsage(task.meta, location.name, location.suffix)
  if (!location.isShared) usage.digest = digestOf(content)
  if (earlierWrite(task, location)) return
  getOrCreate(writes, task, () => new Map()).set(location.name, { location, before: stored })
  usage.outcome = stored ? 'updated' : 'written'
  countSnapshot(task, stored ? 'updated' : 'added')
}

/** Puts back what the test has recorded, or `only` one golden. Returns whether there was anything. */
export function undoWrites(task: Test, only?: string): boolean {
  const undone = [...(writes.get(task)?.values() ?? [])].filter(
    ({ location }) => location.name === (only ?? location.name),
  )
  for (const { location, before } of undone) {
    writes.get(task)?.delete(location.name)
    if (before) location.store.write(before)
    else location.store.remove()
    const usage = noteUsage(task.meta, location.name, location.suffix)
    Object.assign(usage, { outcome: undefined, digest: undefined, notes: [] })
    countSnapshot(task, before ? 'updated' : 'added', -1)
  }
  return undone.length > 0
}
