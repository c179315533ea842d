// When a test file ends, Vitest writes its snapshots and counts them. Our own writes must come after that, as Vitest finds
// an inline snapshot by its old line, and before the counts are sent.

import type { RunnerTestFile } from 'vitest'
import { patchMethod } from '../../support/monkey-patch.js'
import { worker } from './module-sources.js'
import { type SnapshotState, withEveryClient } from './snapshot-state.js'
import { unsupported } from './unsupported.js'

/** What Vitest reports of one test file. */
export interface SnapshotCounts {
  added: number
  updated: number
  fileDeleted: boolean
  /** The obsolete entries, which an update has removed. */
  unchecked: number
  uncheckedKeys: string[]
}

export type Save = () => Promise<SnapshotCounts>

/** The listener that is added last is the outermost. */
export function aroundEverySave(
  listener: (file: RunnerTestFile, snap: SnapFile, save: Save) => Promise<SnapshotCounts>,
): void {
  withEveryClient((client, file) => {
    const state = client.getSnapshotState?.(file.filepath)
    if (!state || !('pack' in state))
      throw unsupported('write snapshots and inline goldens', 'SnapshotState.pack')
    patchMethod(state, 'pack', (pack) =>
      listener(file, new SnapFile(state), () => pack.call(state) as ReturnType<Save>),
    )
  })
}

/** With the option `snapshotEnvironment`, only Vitest knows where and how snapshots are kept. */
export function hasOwnEnvironment(): boolean {
  return Boolean(Reflect.get(worker().config, 'snapshotEnvironment'))
}

/** A test file's `.snap` file, as Vitest is about to save it. */
export class SnapFile {
  constructor(private readonly state: SnapshotState) {}

  get path(): string {
    return this.state.snapshotPath
  }

  get isUpdating(): boolean {
    return this.state._updateSnapshot === 'all'
  }

  /** The values of the entries, as the file had them at the start. */
  get loaded(): Readonly<Record<string, string>> {
    return this.state._initialData
  }

  /** The keys of the entries that an update removes. */
  get obsolete(): string[] {
    return this.isUpdating ? [...this.state._uncheckedKeys] : []
  }

  keep(key: string): void {
    this.state._uncheckedKeys.delete(key)
  }

  /** What Vitest has recorded by itself, as for an ARIA snapshot. */
  get recorded(): [key: string, value: string][] {
    return Object.entries(this.state._snapshotData).filter(
      (entry): entry is [string, string] =>
        entry[1] !== undefined && entry[1].trim() !== this.loaded[entry[0]]?.trim(),
    )
  }

  /** Vitest writes the whole file anew from what it read at the start, even where nothing has changed. */
  keepVitestFromWriting(): void {
    const { _environment: environment, snapshotPath } = this.state
    const unlessOurs =
      (name: string) =>
      (path: string, ...rest: unknown[]) =>
        path === snapshotPath ? undefined : Reflect.get(environment, name).call(environment, path, ...rest)
    this.state._environment = Object.assign(Object.create(environment), {
      saveSnapshotFile: unlessOurs('saveSnapshotFile'),
      removeSnapshotFile: unlessOurs('removeSnapshotFile'),
    })
  }
}
