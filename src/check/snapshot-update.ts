// What `--update` makes of one of Vitest's snapshots.

import { fixedStore } from '../store/golden-store.js'
import type { Snapshot } from '../store/snapshot.js'
import { GoldenError, orRefusal, placeAtFault } from '../support/errors.js'
import type { Origin } from '../support/origin.js'
import { UNNAMED } from '../support/origin.js'
import type { Settings } from './settings.js'
import { checkStored, type Failure, type NewGolden, requireRecording } from './stored-golden.js'

const MAX_REPAIRS = 20

/**
 * An old snapshot may hold anything, so an update must be able to repair it. A line with a malformed tag is taken for
 * text, and what still cannot be merged is recorded afresh. Only a refused line stops the update, as for any golden.
 */
export function recordSnapshot(snapshot: Snapshot, settingsAt: (origin?: Origin) => Settings): NewGolden {
  const asText = new Set<number>()
  // On Windows a merge may put `sep` into a snapshot that has no tag yet.
  const merges = snapshot.hasTags || (snapshot.isStored && settingsAt().context.usesBackslash)
  while (merges && asText.size < MAX_REPAIRS) {
    const golden = snapshot.golden(asText)
    const result = orRefusal(() => checkStored(fixedStore(golden), snapshot.output, settingsAt(UNNAMED)))
    if (result instanceof GoldenError) {
      const line = placeAtFault(result)?.line
      if (line === undefined || asText.has(line)) break
      asText.add(line)
      continue
    }
    if (result.pass) return { ...result, content: golden }
    const recording = result.recording()
    if (!(recording instanceof GoldenError)) return recording
    if (!result.hasRefusedLine?.()) break
    throw (checkStored(fixedStore(golden), snapshot.output, settingsAt()) as Failure).recording()
  }
  return requireRecording(checkStored(fixedStore(undefined), snapshot.output, settingsAt()) as Failure)
}
