// A check against one of Vitest's snapshots. It is translated into a golden, and what is recorded is translated back.

import { CONFLICT } from '../language/golden-text.js'
import { Snapshot } from '../language/snapshot.js'
import { droppedTags } from '../record/dropped-tags.js'
import { withLineEndsOf } from '../store/decode.js'
import { GoldenError, orRefusal, placeAtFault } from '../support/errors.js'
import { once } from '../support/once.js'
import { placeIn } from '../support/origin.js'
import type { Settings } from './settings.js'
import { checkGolden } from './stored-golden.js'
import { type Failure, type NewGolden, type Replacement, requireRecording, type Verdict } from './verdict.js'

const MAX_REPAIRS = 20
const TAG_LIKE =
  'it holds output that reads as a tag, and would be checked as one if the output changed. Run vitest -u to escape it.'

export function checkSnapshot(stored: string | undefined, printed: string, settings: Settings): Verdict {
  const snapshot = snapshotOf(stored, printed, settings)
  if (settings.readsNoTags) return checkAsText(stored, printed, snapshot, settings)
  const recording = once(() =>
    orRefusal((): NewGolden => {
      const made = recordSnapshot(snapshot, settings)
      return { ...made, ...replace(stored, snapshot, String(made.content), settings) }
    }),
  )
  const failure: Failure = { pass: false, stored, recording, report: () => '' }
  if (!snapshot.hasTags) return checkPlain(snapshot, { ...failure, isPlainSnapshot: true })

  const { conflictLine } = snapshot
  if (conflictLine) throw new GoldenError(CONFLICT, placeIn(settings.context.origin, conflictLine))
  const verdict = orRefusal(() => checkGolden(snapshot.golden(), snapshot.output, settings))
  if (!(verdict instanceof GoldenError)) return verdict.pass ? verdict : { ...verdict, stored, recording }
  const line = placeAtFault(verdict)?.inGolden
  if (line === undefined) throw verdict
  return {
    ...failure,
    line: () => line,
    report: () => `${verdict.message}\nAn update takes that line for text.`,
  }
}

function checkAsText(
  stored: string | undefined,
  printed: string,
  { isEqual }: Snapshot,
  settings: Settings,
): Verdict {
  const accepted = { captures: {}, warnings: () => [] }
  if (isEqual) return { pass: true, ...accepted }
  const recording = (): NewGolden => ({
    ...accepted,
    content: inLineEndsOf(stored, printed, printed, settings),
    dropped: () => [],
  })
  return { pass: false, stored, recording, report: () => '', isPlainSnapshot: true }
}

/** A snapshot without tags is compared exactly, as Vitest compares it. */
function checkPlain({ isEqual, holdsTagLikeOutput }: Snapshot, failure: Failure): Verdict {
  if (!isEqual) return failure
  return {
    pass: true,
    captures: {},
    warnings: () => (holdsTagLikeOutput ? [TAG_LIKE] : []),
    ...(holdsTagLikeOutput && { underUpdate: failure }),
    get check(): NewGolden['check'] {
      return requireRecording(failure).check
    },
  }
}

export function replaceSnapshot(
  stored: string | undefined,
  golden: string,
  printed: string,
  settings: Settings,
): Replacement {
  return replace(stored, snapshotOf(stored, printed, settings), golden, settings)
}

function snapshotOf(stored: string | undefined, printed: string, { kind, context }: Settings): Snapshot {
  const isVariable = (name: string): boolean => context.variables[name] !== undefined
  return new Snapshot({ stored, printed, isFile: kind === 'snapshot-file' }, isVariable)
}

function replace(
  stored: string | undefined,
  snapshot: Snapshot,
  golden: string,
  settings: Settings,
): Replacement {
  return {
    content: inLineEndsOf(stored, snapshot.textFor(golden), snapshot.output, settings),
    dropped: () => (snapshot.hasTags ? droppedTags(snapshot.golden(), golden) : []),
  }
}

/** A file's CRLF stands for LF only as long as the output has no CR of its own. */
function inLineEndsOf(stored: string | undefined, text: string, output: string, { kind }: Settings): string {
  return kind === 'snapshot-file' && !output.includes('\r') ? withLineEndsOf(stored, text) : text
}

/**
 * An old snapshot may hold anything, so an update must be able to repair it. A line with a malformed tag is taken for
 * text, and what still cannot be merged is recorded afresh. Only a refused line stops the update, as for any golden.
 */
function recordSnapshot(snapshot: Snapshot, settings: Settings): NewGolden {
  const asText = new Set<number>()
  // On Windows a merge may put `sep` into a snapshot that has no tag yet.
  const merges = snapshot.hasTags || (snapshot.isStored && settings.context.usesBackslash)
  while (merges && asText.size < MAX_REPAIRS) {
    const golden = snapshot.golden(asText)
    const verdict = orRefusal(() => checkGolden(golden, snapshot.output, settings))
    if (verdict instanceof GoldenError) {
      const line = placeAtFault(verdict)?.inGolden
      if (line === undefined || asText.has(line)) break
      asText.add(line)
      continue
    }
    if (verdict.pass) return { ...verdict, content: golden, dropped: () => [] }
    const recording = verdict.recording()
    if (!(recording instanceof GoldenError)) return recording
    if (verdict.check?.audit.lines.some(({ status }) => status === 'refused')) throw recording
    break
  }
  return requireRecording(checkGolden(undefined, snapshot.output, settings) as Failure)
}
