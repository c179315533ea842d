import { unattributable } from '../capture/owner.js'
import { GoldenError } from '../support/errors.js'
import { quote } from '../support/safe-text.js'
import { type Levels, severity, standardLevels, standardName } from './levels.js'
import type { DuringCall, LogStore, StoredEntry } from './log-store.js'
import type { LogEntry, LogRecord } from './record.js'

/** One narrowing of a view. Its `words`, such as `at warn or above`, are for messages. */
export type Filter = { readonly words: string } & (
  | { readonly kind: 'level' | 'atLeast'; readonly level: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'logger'; readonly source: object }
  | { readonly kind: 'during'; readonly duringCall: DuringCall }
)

/** What a view shows. The filters are applied on every read, so a view also shows later records. */
export interface Selection {
  readonly store: LogStore
  readonly filters: readonly Filter[]
}

/** The symbol is registered, so that `toHaveLogged` accepts a view when the package is loaded twice. */
export const selectionKey: unique symbol = Symbol.for('vitest-golden.selection')

export const isLevelFilter = (filter: Filter): filter is Filter & { level: string } => 'level' in filter

export const recordsOf = (entries: readonly LogEntry[]): LogRecord[] => entries.map(({ record }) => record)

/** Gives a view's entries. Throws if any of them may belong to another test. */
export function select(selection: Selection, tryBothLevels = false): StoredEntry[] {
  selection.store.guard()
  const entries = applyFilters(selection, tryBothLevels)
  const unattributed = entries.find((entry) => entry.unattributed)
  if (unattributed) throw unattributable('log record', quote(unattributed.record.message))
  return entries
}

/** Applies the filters. With `tryBothLevels`, an entry also passes a level filter by its `otherLevel`. */
export function applyFilters({ store, filters }: Selection, tryBothLevels: boolean): StoredEntry[] {
  let entries = store.entries.filter((entry) => filters.every((filter) => passesFilter(entry, filter)))
  // Levels are filtered last, since `atLeast` throws on a level that it cannot rank, even another logger's.
  for (const { kind, level } of filters.filter(isLevelFilter)) {
    const definedIn = levelSetOf(level, store)
    const fits = (own: string | undefined, entry: LogEntry): boolean =>
      own !== undefined &&
      (kind === 'level'
        ? own === level || standardName(own) === level
        : isAtLeast(own, entry.levels, level, definedIn))
    entries = entries.filter(
      (entry) => fits(entry.record.level, entry) || (tryBothLevels && fits(entry.otherLevel, entry)),
    )
  }
  return entries
}

/** A level filter passes every entry here, and is applied afterwards. */
function passesFilter(entry: StoredEntry, filter: Filter): boolean {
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
      return entry.duringCalls.includes(filter.duringCall)
    default:
      return true
  }
}

/** Finds a level set that has `level`. Throws if none does, as a typo would let negated assertions pass. */
function levelSetOf(level: string, { levelSets }: LogStore): Levels {
  const sets = [standardLevels, ...levelSets]
  const definedIn = sets.find((levels) => levels.has(level))
  if (definedIn) return definedIn
  const known = new Set(sets.flatMap((levels) => [...levels.keys()]))
  throw new GoldenError(
    `Unknown log level ${quote(level)}. The known ones are ${[...known].join(', ')}. ` +
      'For a custom level of a logger that has logged nothing, add from(logger) to the view.',
  )
}

function isAtLeast(level: string, levels: Levels, threshold: string, definedIn: Levels): boolean {
  const shared = levels.has(level) && levels.has(threshold)
  const own = shared ? levels.get(level) : severity(level, levels)
  const wanted = shared ? levels.get(threshold) : severity(threshold, definedIn)
  if (own !== undefined && wanted !== undefined) return own >= wanted
  throw new GoldenError(
    `Cannot tell whether the level ${quote(level)} is at least ${quote(threshold)}: no logger ranks them. ` +
      'Narrow the view with from(), or use level(name) instead of atLeast().',
  )
}
