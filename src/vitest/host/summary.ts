// The Goldens section of the summary.

import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import { styleOf } from '../../check/report-style.js'
import { changesIn } from '../../housekeeping/pending-changes.js'
import { count } from '../../report/style.js'
import { headlineOf } from '../../review/headline.js'
import { isSnapshot, nameOf } from '../../store/change.js'
import { portableRelative } from '../../store/files.js'
import { readablePendingIn } from '../../store/pending.js'
import { STATE_DIR } from '../../store/state-directory.js'
import { getOrCreate } from '../../support/multimap.js'
import { safeLine } from '../../support/safe-text.js'
import { goldenKey, type Usage, usageOf, warningsIn } from '../../update/usage.js'
import type { FileRun } from './file-runs.js'
import type { SweepResult } from './orphan-sweep.js'
import { pendingLeftBy } from './settle-results.js'

const MAX_LISTED = 50
/** From this many on, people stop reading the failures. */
const MANY_RESULTS = 10

/** Vitest does not pass these two flags on to its workers. */
export function colourFlag(): boolean | undefined {
  if (process.argv.includes('--no-color')) return false
  return process.argv.includes('--color') || undefined
}

export function summaryOf(
  vitest: Vitest,
  ran: readonly FileRun[],
  { orphans = [], doubtful = [], deleted = [], fails }: Partial<SweepResult> = {},
): string[] {
  const style = styleOf({ color: colourFlag() })
  // Projects and test files may share a golden, which counts once.
  const byGolden = new Map<string, Usage>()
  const notesByGolden = new Map<string, Set<string>>()
  for (const { module, stems } of ran) {
    const notes = new Map<string, Set<string>>()
    for (const usage of [module, ...stems.keys()].flatMap((task) => usageOf(task.meta()))) {
      const path = resolve(module.project.config.root, usage.golden)
      // Vitest's own line counts the snapshots that were written.
      if (usage.outcome === 'pending' || (usage.outcome && !isSnapshot(usage))) byGolden.set(path, usage)
      for (const note of usage.notes ?? []) getOrCreate(notes, path, () => new Set()).add(note)
    }
    for (const [path, own] of notes) notesByGolden.set(path, own)
  }
  const outcomes = [...byGolden.values()]
  const having = (outcome: Usage['outcome']): number =>
    outcomes.filter((use) => use.outcome === outcome).length
  const warnings = ran.flatMap(({ module, testFile }) =>
    [...module.children.allTests()].flatMap((test) =>
      warningsIn(test.meta()).map(({ message }) => ({ test: `${testFile} > ${test.fullName}`, message })),
    ),
  )
  const notes = [...notesByGolden.values()].flatMap((notes) => [...notes])
  const counts = [
    ...(['written', 'updated'] as const).map(
      (outcome) => having(outcome) && style.added(`${having(outcome)} ${outcome}`),
    ),
    having('pending') && style.removed(`${having('pending')} pending`),
    deleted.length && style.added(`${count(deleted.length, 'orphan')} deleted`),
    orphans.length && (fails ? style.removed : style.warning)(count(orphans.length, 'orphan')),
    doubtful.length && style.warning(count(doubtful.length, 'stray file')),
    warnings.length && style.warning(count(warnings.length, 'warning')),
  ].filter(Boolean)
  // Vitest counts the snapshots that it has updated, so their notes may be all that there is to say.
  if (counts.length === 0 && notes.length > 0) counts.push(style.warning(count(notes.length, 'note')))
  if (counts.length === 0) return []

  const list = (heading: string, paths: readonly string[]): string[] => {
    const names = paths
      .slice(0, MAX_LISTED)
      .map((path) => `  ${safeLine(portableRelative(vitest.config.root, path), 500)}`)
    const more = paths.length > MAX_LISTED ? [`  and ${paths.length - MAX_LISTED} more`] : []
    return paths.length > 0 ? [heading, ...names, ...more] : []
  }
  const details = [
    ...warnings.flatMap(({ test, message }) => [
      style.warning(`Warning in ${safeLine(test)}`),
      ...message.split('\n').map((line) => `  ${line}`),
    ]),
    ...(notes.length > 0 ? ['Check what the update took out:', ...notes.map((note) => `  ${note}`)] : []),
    ...(having('pending') ? ['To go through the pending results: npx vitest-golden review'] : []),
    ...list(`Deleted, as no test uses them. Copies are in ${STATE_DIR}/deleted:`, deleted),
    ...list(
      `No test uses these${fails ? ', and failOnOrphans is set' : ''}. To delete them: npx vitest run -u`,
      orphans,
    ),
    ...list(
      `Named after no test${fails ? ', and failOnOrphans is set. They are' : ', but'} not known to be goldens. Delete them by hand if they are:`,
      doubtful,
    ),
  ]
  return [
    `${style.quiet('    Goldens ')} ${counts.join(' | ')}`,
    ...details.map((line) => `${' '.repeat(13)}${line}`),
  ]
}

/** The last line of a run that has left many results. */
export function waysOf(ran: readonly FileRun[]): string | undefined {
  const left = pendingLeftBy(ran)
  if (left.size < MANY_RESULTS) return undefined
  const roots = new Set(ran.map(({ module }) => module.project.config.root))
  const ofThisRun = [...roots]
    .flatMap(readablePendingIn)
    .filter(({ address }) => left.has(goldenKey(address.root, nameOf(address))))
  const { results, groups } = changesIn(ofThisRun)
  if (results.length === 0) return undefined
  return `${headlineOf(results.length, groups.length)} To see them: npx vitest-golden changes`
}
