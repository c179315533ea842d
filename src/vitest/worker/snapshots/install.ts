// Decides which of Vitest's snapshots need us. Most have no tag and pass, so this part loads little.
import { oncePerRunner } from '../../internals/runner-hooks.js'
import { aroundSnapshots } from '../../internals/snapshot-calls.js'
import { aroundEverySave } from '../../internals/snapshot-saving.js'
import { updateMode } from '../../internals/worker-state.js'
import { atFileEnd, runningAttemptOf } from '../attempts/attempt.js'
import { learning } from '../project.js'
import type { checkSnapshot } from './check.js'
import type { saveSnapFile } from './save.js'

export interface SnapshotCode {
  readonly checkSnapshot: typeof checkSnapshot
  readonly saveSnapFile: typeof saveSnapFile
}

export function installSnapshots(load: () => SnapshotCode): void {
  oncePerRunner('snapshots', () => {
    // Once a snapshot has failed in a file, the later ones may share its call or be its retry.
    const failedIn = new WeakSet<object>()
    aroundSnapshots((call, entry) => {
      const attempt = runningAttemptOf(call.options.testId)
      if (!attempt) return call.leaveToVitest()
      const { file } = attempt.task
      const isOnlyCompared = call.stored?.includes('<< ') === false && updateMode() !== 'all' && !learning()
      if (isOnlyCompared && !failedIn.has(file) && call.leaveToVitest().pass) return call.leaveToVitest()
      const verdict = load().checkSnapshot(call, attempt, entry, isOnlyCompared)
      if (!verdict.pass || attempt.parts.has('postponed')) failedIn.add(file)
      return verdict
    })
    aroundEverySave((file, snap, save) => {
      if (atFileEnd.has(file) || snap.isUpdating || snap.recorded.length > 0)
        return load().saveSnapFile(file, snap, save)
      snap.keepVitestFromWriting()
      return save()
    })
  })
}
