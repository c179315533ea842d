// A snapshot under the `learn` command. It is observed and proved like any golden. Then one more run hands Vitest what
// was learnt, as only Vitest knows how to write it.

import { recordSnapshot } from '../../../../check/snapshot-update.js'
import { checkStored } from '../../../../check/stored-golden.js'
import { versionOf } from '../../../../record/learn/version.js'
import type { Checked } from '../../../../record/recorder.js'
import { baseOf, GOLDEN_CHANGED } from '../../../../store/deferred-writes.js'
import { fixedStore } from '../../../../store/golden-store.js'
import { GoldenError } from '../../../../support/errors.js'
import { now } from '../../../../support/real-node.js'
import type { MatchReturn } from '../../../internals/snapshot-state.js'
import { rootDir } from '../../../internals/worker-state.js'
import { goldenKey, noteUsage } from '../../../messages.js'
import { candidateFor, proveCandidate } from '../../learning.js'
import { learning } from '../../project.js'
import type { CheckedSnapshot } from './checked-snapshot.js'
import { warnOfSnapshot } from './checked-snapshot.js'

export function learnSnapshot(checked: CheckedSnapshot): () => MatchReturn {
  const { call, attempt, snapshot, settings, name } = checked
  const usage = noteUsage(attempt.task.meta, name, undefined)
  const base = baseOf(call.stored === undefined ? undefined : Buffer.from(call.stored))
  const candidate = candidateFor({ name })?.toString()
  if (candidate === undefined) {
    const result = snapshot.hasTags
      ? checkStored(fixedStore(snapshot.golden()), snapshot.output, settings)
      : undefined
    const fits = result?.pass ?? snapshot.isEqual
    const { check } = result?.pass ? result : recordSnapshot(snapshot, checked.settingsAt)
    const version = versionOf(check as Checked, settings, snapshot.hasTags, now())
    usage.observed = {
      kind: 'text',
      version,
      fits,
      base,
      literal: undefined,
      snapshot: { golden: call.stored && snapshot.golden(), isInline: call.options.isInline },
    }
    return () => (fits ? call.keep() : call.skip())
  }

  warnOfSnapshot(checked, proveCandidate(candidate, snapshot.output, settings, snapshot.golden()).warnings())
  const text = snapshot.textFor(candidate)
  const writes = learning()?.writeSnapshots
  // In the proof, Vitest still objects if the rows that share an inline snapshot would get different ones.
  if (!writes)
    return () => (call.options.isInline ? call.handOver(text, { inlineSnapshot: text }) : call.skip())
  if (writes[goldenKey(rootDir(), name)] !== base) throw new GoldenError(`${GOLDEN_CHANGED}.`, { file: name })
  return () => {
    const result = call.handOver(text, { update: 'all' })
    usage.outcome = 'updated'
    return result
  }
}
