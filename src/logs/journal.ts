import { asyncStorage } from '../support/async-storage.js'
import { callThen } from '../support/user-functions.js'
import type { Levels } from './levels.js'
import type { Entry } from './record.js'

/** One call of `during`. */
export interface Period {
  readonly parent: Period | undefined
  open: boolean
}

export interface JournalEntry extends Entry {
  /** The periods in which it was logged. */
  readonly periods: readonly Period[]
  /** It came from shared work while tests ran concurrently, so it may be another test's. */
  readonly unattributed: boolean
}

const periodStorage = asyncStorage<Period>('periods')

/** All that one `captureLogs` has gathered. */
export class Journal {
  entries: JournalEntry[] = []
  /** The level sets met so far, by which a custom level is told from a typing error. */
  readonly levelSets = new Set<Levels>()
  /** The loggers that were passed to `watch`. */
  readonly watched = new Set<object>()
  readonly #open = new Set<Period>()

  /** `guard` runs before each look at the entries, and may refuse it. */
  constructor(readonly guard: () => void) {}

  add(entry: Entry, unattributed: boolean): void {
    const origin = periodStorage.get()
    // Of two calls that overlap, each keeps its own lines. Lines from elsewhere, such as a server's, go to
    // both.
    const periods = [...this.#open].filter(
      (period) => !origin?.open || within(origin, period) || within(period, origin),
    )
    this.entries.push({ ...entry, periods, unattributed })
    this.levelSets.add(entry.levels)
  }

  during(run: () => unknown): { readonly period: Period; readonly result: unknown } {
    const period: Period = { parent: periodStorage.get(), open: true }
    this.#open.add(period)
    const result = callThen(
      () => periodStorage.run(period, run),
      () => {
        period.open = false
        this.#open.delete(period)
      },
    )
    return { period, result }
  }
}

function within(inner: Period | undefined, outer: Period): boolean {
  return inner !== undefined && (inner === outer || within(inner.parent, outer))
}
