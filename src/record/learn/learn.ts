// Makes one golden from several versions of it, one from each run. The rule: whatever all runs agree on stays checked.
// The only exceptions are the clock and measured times (`measured.ts`). It never writes a wildcard or a skip.
//
//   line-shapes what each line is without its times and values
//   line-keys   which lines of different runs are the same line
//   rows        which of them keep their place, which move (records, tasks) and which come and go
//   tag-lines   which tokens of a line differ, and which span fits them most narrowly
//   trial       whether the result rejects changed copies of a run

import { safeLine } from '../../support/safe-text.js'
import { captureNames } from './capture-names.js'
import { tagCounters } from './counters.js'
import { withTaggedEdges } from './line-edges.js'
import { keyLines } from './line-keys.js'
import { tagTimingColumns } from './measured.js'
import { addPadding } from './padding.js'
import { type Difference, linesOf, piecesOf } from './rows.js'
import { tagLines } from './tag-lines.js'
import { tryOut } from './trial.js'
import type { Version } from './version.js'
import { type Finding, writeGolden } from './write.js'

export type Learnt =
  | { readonly settled: true; readonly content: string; readonly findings: readonly Finding[] }
  | { readonly settled: false; readonly differences: readonly Difference[] }

const MAX_SHOWN = 10

export function learnVersions(versions: readonly Version[]): Learnt {
  const runs = keyLines(withTaggedEdges(versions))
  const laidOut = piecesOf(runs)
  const { tagged: pieces, differences } = tagLines(laidOut.pieces, versions)
  differences.unshift(...laidOut.differences)
  const required = pieces.flatMap((piece) => (piece.kind === 'optional' ? [] : linesOf(piece)))
  // A golden of optional lines alone would pass a program that prints nothing.
  if (
    differences.length === 0 &&
    required.length < pieces.length &&
    required.every(({ text }) => text.trim() === '')
  )
    differences.push({ texts: versions.map(({ lines }) => lines[0] ?? '(no output)') })
  if (differences.length > 0) return { settled: false, differences }

  for (const piece of pieces) if ('parts' in piece) tagCounters(linesOf(piece))
  tagTimingColumns(required)
  addPadding(required)
  const names = captureNames(
    required,
    pieces.flatMap((piece) => (piece.kind === 'optional' ? piece.line : [])),
    versions[0]?.lines ?? [],
  )
  const faults = tryOut(pieces, names, runs)
  return faults.length > 0
    ? { settled: false, differences: faults }
    : { settled: true, ...writeGolden(pieces, names) }
}

/** Why nothing was learnt, and the lines at fault. */
export function describeDifferences(differences: readonly Difference[]): {
  cause: string
  details: string[]
} {
  const cause = differences.some(({ reason }) => !reason)
    ? 'the runs differ in more than tokens'
    : 'a golden that fits all runs would let a bug through'
  const details = differences
    .slice(0, MAX_SHOWN)
    .flatMap(({ reason, texts }) => [
      '',
      ...(reason
        ? [`  ${reason.charAt(0).toUpperCase()}${reason.slice(1)}${texts.length > 0 ? ':' : '.'}`]
        : []),
      ...[...new Set(texts)].slice(0, MAX_SHOWN).map((text) => `  | ${safeLine(text)}`),
    ])
  if (differences.length > MAX_SHOWN) details.push('', `  and ${differences.length - MAX_SHOWN} more places`)
  return { cause, details }
}
