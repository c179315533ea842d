// Without the plugin, writing a source makes watch mode run again. If that run wrote too, output that varies would loop.
import { join } from 'node:path'
import type { RunnerTestFile } from 'vitest'
import { isJournalsWrite, type User } from '../../../store/inline/journal.js'
import { readState, STATE_DIR, writeState } from '../../../store/state-directory.js'
import { orRefusal } from '../../../support/errors.js'
import { statSync } from '../../../support/real-fs.js'
import { digestOf } from '../../../support/real-node.js'
import { invalidatedFiles, rootDir } from '../../internals/worker-state.js'

export const ECHO =
  'this run was caused by an update, and a further one could loop. Press u to update again. For output that varies, run npx vitest-golden learn'

interface LastRun {
  readonly host: string
  readonly started: number
  readonly wrote: boolean
}

function pathOf({ name }: User): string {
  return join(rootDir(), STATE_DIR, 'inline', `${digestOf(name).slice(0, 16)}.run`)
}

/** Whether we have written since this test file last ran, and nobody has edited what it imports. */
export function isEcho(user: User): boolean {
  const last = readState<LastRun>(pathOf(user))
  if (last?.host !== user.host) return false
  const invalidated = invalidatedFiles()
  const ours = invalidated.filter((path) => orRefusal(() => isJournalsWrite(path)) === true)
  const isEdited = (path: string): boolean =>
    !ours.includes(path) && (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0) > last.started
  // The watcher names no file where a setup file or one of `forceRerunTriggers` has changed.
  return (last.wrote || ours.length > 0) && !invalidated.some(isEdited)
}

export function noteRun(user: User, { result }: RunnerTestFile, wrote: boolean): void {
  const run: LastRun = { host: user.host, started: result?.startTime ?? 0, wrote }
  // Where nothing can be written, nothing can loop.
  orRefusal(() => writeState(rootDir(), pathOf(user), JSON.stringify(run)))
}
