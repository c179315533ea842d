import { asyncStorage } from '../support/async-storage.js'
import { callThen } from '../support/user-functions.js'
import type { Levels } from './levels.js'
import type { LogEntry } from './record.js'

/** One call of `during(fn)`. It is open until `fn` returns or its promise settles. */
export interface DuringCall {
  readonly parent: DuringCall | undefined
  open: boolean
}

export interface StoredEntry extends LogEntry {
  /** The `during` calls whose views include this entry. */
  readonly duringCalls: readonly DuringCall[]
  /** True if work started outside any test logged it during a concurrent test, so it may be any test's. */
  readonly unattributed: boolean
}

const currentDuringCall = asyncStorage<DuringCall>('periods')

/** Holds the entries that one `Logs` object has gathered. All of its views read from here. */
export class LogStore {
  entries: StoredEntry[] = []
  /** The levels of every logger seen so far. They tell a custom level from a mistyped one. */
  readonly levelSets = new Set<Levels>()
  /** The loggers that were passed to `watch`. */
  readonly watched = new Set<object>()
  /** The messages of failed assertions that list the records. */
  readonly listings = new Set<string>()
  readonly #open = new Set<DuringCall>()

  /** `guard` is called before a view reads the entries, and throws if they must not be used. */
  constructor(readonly guard: () => void) {}

  add(entry: LogEntry, unattributed: boolean): void {
    const current = currentDuringCall.get()
    // An entry logged inside one `during` call is kept out of another that merely overlaps it in time. An
    // entry logged outside all of them, as by a server, goes to every open call.
    const duringCalls = [...this.#open].filter(
      (call) => !current?.open || within(current, call) || within(call, current),
    )
    this.entries.push({ ...entry, duringCalls, unattributed })
    this.levelSets.add(entry.levels)
  }

  during(run: () => unknown): { readonly duringCall: DuringCall; readonly result: unknown } {
    const duringCall: DuringCall = { parent: currentDuringCall.get(), open: true }
    this.#open.add(duringCall)
    const result = callThen(
      () => currentDuringCall.run(duringCall, run),
      () => {
        duringCall.open = false
        this.#open.delete(duringCall)
      },
    )
    return { duringCall, result }
  }
}

function within(inner: DuringCall | undefined, outer: DuringCall): boolean {
  return inner !== undefined && (inner === outer || within(inner.parent, outer))
}
