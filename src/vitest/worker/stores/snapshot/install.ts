// Decides which of Vitest's snapshots need us. Most have no tag and are only compared, so this part loads little.
import { oncePerRunner } from '../../../internals/runner-hooks.js'
import { aroundSnapshots, type MatchReturn, type SnapshotCall } from '../../../internals/snapshot-state.js'
import { updateMode } from '../../../internals/worker-state.js'
import { learning } from '../../project.js'

export type CheckSnapshot = (call: SnapshotCall, entry: (...args: never[]) => unknown) => MatchReturn

export function installSnapshots(check: CheckSnapshot): void {
  oncePerRunner('snapshots', () =>
    aroundSnapshots((call, entry) => {
      const isOnlyCompared =
        call.stored !== undefined && !call.stored.includes('<< ') && updateMode() !== 'all'
      return isOnlyCompared && !learning() ? call.leaveToVitest() : check(call, entry)
    }),
  )
}
