import { unattributable } from '../capture/owner.js'
import { GoldenError } from '../support/errors.js'
import { quote } from '../support/safe-text.js'
import type { Journal, JournalEntry, Period } from './journal.js'
import { type Levels, severity, standardLevels, standardName } from './levels.js'
import type { Entry } from './record.js'

export type Filter =
  | { readonly kind: 'level' | 'atLeast'; readonly level: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'logger'; readonly source: object }
  | { readonly kind: 'during'; readonly period: Period }

/** What a view shows. It is worked out at each look, so a view follows the journal. */
export interface Selection {
  readonly journal: Journal
  readonly filters: readonly Filter[]
}

/** A registered symbol, so that the matcher takes a view from another evaluation of the package. */
export const selectionKey: unique symbol = Symbol.for('vitest-golden.selection')

export const isLevelFilter = (filter: Filter): filter is Filter & { level: string } => 'level' in filter

/** The view's entries, or a refusal if they cannot be trusted. */
export function select(selection: Selection, doubtful = false): JournalEntry[] {
  selection.journal.guard()
  const entries = narrow(selection, doubtful)
  const stray = entries.find((entry) => entry.unattributed)
  if (stray) throw unattributable('log record', quote(stray.record.message))
  return entries
}

/** With `doubtful`, also the entries whose level may be the wanted one. */
export function narrow({ journal, filters }: Selection, doubtful: boolean): JournalEntry[] {
  let entries = journal.entries
  for (const filter of filters) {
    if (!isLevelFilter(filter)) entries = entries.filter((entry) => hasOrigin(entry, filter))
  }
  // Levels go last, so that an unranked level of some other logger is no obstacle.
  for (const { kind, level } of filters.filter(isLevelFilter)) {
    const home = levelSetOf(level, journal)
    const fits = (own: string | undefined, entry: Entry): boolean =>
      own !== undefined &&
      (kind === 'level'
        ? own === level || standardName(own) === level
        : reaches(own, entry.levels, level, home))
    entries = entries.filter(
      (entry) => fits(entry.record.level, entry) || (doubtful && fits(entry.orLevel, entry)),
    )
  }
  return entries
}

function hasOrigin(entry: JournalEntry, filter: Filter): boolean {
  switch (filter.kind) {
    case 'name': {
      const { name } = filter
      return entry.names.some(
        (own) => own === name || own.startsWith(`${name}.`) || own.startsWith(`${name}:`),
      )
    }
    case 'logger':
      return (
        entry.source === filter.source ||
        Object.prototype.isPrototypeOf.call(filter.source, entry.source as object)
      )
    case 'during':
      return entry.periods.includes(filter.period)
    default:
      return true
  }
}

/** A level that nobody has would select nothing, and so let every negated assertion pass. */
function levelSetOf(level: string, { levelSets }: Journal): Levels {
  const sets = [standardLevels, ...levelSets]
  const home = sets.find((levels) => levels.has(level))
  if (home) return home
  const known = new Set(sets.flatMap((levels) => [...levels.keys()]))
  throw new GoldenError(
    `Unknown log level ${quote(level)}. The known ones are ${[...known].join(', ')}. ` +
      'For a custom level of a logger that has logged nothing, add from(logger) to the view.',
  )
}

function reaches(level: string, levels: Levels, threshold: string, home: Levels): boolean {
  const shared = levels.has(level) && levels.has(threshold)
  const own = shared ? levels.get(level) : severity(level, levels)
  const wanted = shared ? levels.get(threshold) : severity(threshold, home)
  if (own !== undefined && wanted !== undefined) return own >= wanted
  throw new GoldenError(
    `Cannot tell whether the level ${quote(level)} is at least ${quote(threshold)}: no logger ranks them. ` +
      'Narrow the view with from(), or use level(name) instead of atLeast().',
  )
}

/** As in "at warn or above from "db"". Empty for a view of everything. */
export function describeFilters(filters: readonly Filter[]): string {
  return filters.map((filter) => ` ${describeFilter(filter)}`).join('')
}

function describeFilter(filter: Filter): string {
  switch (filter.kind) {
    case 'level':
      return `at ${filter.level}`
    case 'atLeast':
      return `at ${filter.level} or above`
    case 'name':
      return `from ${quote(filter.name)}`
    case 'logger':
      return 'from the given logger'
    case 'during':
      return 'during the call'
  }
}
