// Where a snapshot stands. That takes a look at its file, which only a message needs.

import { portableRelative, readIfExists } from '../../../../store/files.js'
import { once } from '../../../../support/once.js'
import type { Origin } from '../../../../support/origin.js'
import { safeLine } from '../../../../support/safe-text.js'
import { callSiteOf } from '../../../internals/call-site.js'
import type { SnapshotCall } from '../../../internals/snapshot-state.js'
import { rootDir } from '../../../internals/worker-state.js'
import { shownPath } from '../../project.js'

export function originOfSnapshot(call: SnapshotCall): Origin {
  const { isInline, rawSnapshot, error } = call.options
  const site = once(() => (isInline && error ? callSiteOf(error) : undefined))
  const path = (): string => site()?.path ?? call.path
  const file = (): string => shownPath(portableRelative(rootDir(), path()))
  const linesAbove = once((): number | undefined => {
    if (rawSnapshot) return 0
    const lines = String(readIfExists(path(), file()) ?? '').split('\n')
    const start = `exports[\`${call.key.replace(/[`\\]|\$\{/g, '\\$&')}\`]`
    const from = isInline ? (site()?.line ?? 1) - 1 : lines.findIndex((line) => line.startsWith(start))
    // The text starts on the line of its opening quote, or on the next.
    const opening = lines.findIndex(
      (line, at) => at >= from && (line.includes('`') || line.includes(call.stored ?? '`')),
    )
    if (from < 0 || opening < 0) return undefined
    return opening + Number(call.stored?.startsWith('\n') ?? false)
  })
  return {
    name: `the snapshot \`${safeLine(call.key)}\``,
    get file(): string {
      return file()
    },
    linesAbove,
  }
}
