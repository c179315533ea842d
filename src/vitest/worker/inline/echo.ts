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
  /** When the test file last began a run that was no echo. */
  readonly since: number
  readonly wrote: boolean
}

/** An echo is a run after a write of ours, when nobody has edited what the test file imports. */
export function rerunOf(user: User, file: RunnerTestFile): { isEcho: boolean; end(wrote: boolean): void } {
  const path = join(rootDir(), STATE_DIR, 'inline', `${digestOf(user.name).slice(0, 16)}.run`)
  const last = readState<LastRun>(path)
  const isEcho = last?.host === user.host && followsWrite(last)
  const since = isEcho ? last.since : (file.result?.startTime ?? 0) - (file.collectDuration ?? 0)
  return {
    isEcho,
    // Where nothing can be written, nothing can loop.
    end: (wrote) =>
      void orRefusal(() => writeState(rootDir(), path, JSON.stringify({ host: user.host, since, wrote }))),
  }
}

function followsWrite({ since, wrote }: LastRun): boolean {
  const invalidated = invalidatedFiles()
  const ours = invalidated.filter((path) => orRefusal(() => isJournalsWrite(path)) === true)
  const isEdited = (path: string): boolean =>
    !ours.includes(path) && (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0) > since
  // The watcher names no file where a setup file or one of `forceRerunTriggers` has changed.
  return (wrote || ours.length > 0) && !invalidated.some(isEdited)
}
