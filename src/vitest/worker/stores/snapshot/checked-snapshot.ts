import type { Settings } from '../../../../check/settings.js'
import type { Snapshot } from '../../../../store/snapshot.js'
import { GoldenError } from '../../../../support/errors.js'
import type { Origin } from '../../../../support/origin.js'
import type { SnapshotCall } from '../../../internals/snapshot-state.js'
import type { Attempt } from '../../attempt.js'
import { projectOptions } from '../../project.js'
import { warnIn } from '../../warnings.js'

/** One call of a snapshot matcher, with all that a check of it needs. */
export interface CheckedSnapshot {
  readonly call: SnapshotCall
  readonly attempt: Attempt
  readonly snapshot: Snapshot
  readonly printed: string
  /** The same in every run: its file, or its test file and its key. */
  readonly name: string
  readonly testFile: string
  readonly settings: Settings
  /** The same settings, for errors that name another origin. */
  settingsAt(origin?: Origin): Settings
}

/** What Vitest has been handed cannot be taken back when the test ends. So under `strict` this throws at once. */
export function warnOfSnapshot({ attempt, settings }: CheckedSnapshot, warnings: readonly string[]): void {
  if (warnings.length === 0) return
  const messages = warnings.map((warning) => `${settings.context.origin.name}: ${warning}`)
  if (projectOptions().strict)
    throw new GoldenError(
      [...messages, '', 'Under strict, a warning fails the test, and nothing was recorded.'].join('\n'),
    )
  for (const message of messages) warnIn(attempt, message)
}
