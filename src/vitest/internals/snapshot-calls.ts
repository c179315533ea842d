// Vitest has no hook between printing a value and comparing it with its snapshot. All five of its matchers go through
// `SnapshotClient.match` and end in `SnapshotState.match`, so those are wrapped. Vitest still keeps the keys and counts.

import {
  type MatchOptions,
  type MatchReturn,
  matchInVitest,
  ORIGINAL_MATCH,
  printWith,
  requireParts,
  type SnapshotState,
  withEveryClient,
} from './snapshot-state.js'
import { framesOf } from './stack.js'
import { unsupported } from './unsupported.js'

/** What the two wrappers tell each other during one call of a matcher. */
interface Matching {
  readonly hasProperties: boolean
  /** Our own message for its failure. */
  report?: string
}

/** One call of a snapshot matcher. Each way to end it does nothing if Vitest has given its verdict already. */
export class SnapshotCall {
  readonly key: string
  /** Undefined if the snapshot is missing. */
  readonly stored: string | undefined
  /** The stack of an inline snapshot's call. It is taken first, as it is gone once Vitest has read it as text. */
  readonly frames: NodeJS.CallSite[] | undefined
  readonly #markAsChecked: () => void
  #verdict: MatchReturn | undefined

  constructor(
    private readonly state: SnapshotState,
    readonly options: MatchOptions,
    private readonly matching: Matching,
  ) {
    const { key, data, markAsChecked } = state.probeExpectedSnapshot(options)
    this.key = key
    this.stored = options.rawSnapshot ? options.rawSnapshot.content : data
    this.frames = options.isInline && options.error ? framesOf(options.error) : undefined
    this.#markAsChecked = markAsChecked
  }

  get hasProperties(): boolean {
    return this.matching.hasProperties
  }

  print(): string {
    const { received, rawSnapshot } = this.options
    if (rawSnapshot && typeof received === 'string') return received
    return this.#verdict?.actual ?? printWith(this.state, received)
  }

  leaveToVitest(): MatchReturn {
    this.#verdict ??= matchInVitest(this.state, this.options)
    return this.#verdict
  }

  /** Vitest's own verdict on a text that has been printed, with its message and diff. */
  compareInVitest(printed: string): MatchReturn {
    return this.#verdict ?? this.#matchAs(printed, 'none', this.options)
  }

  /** A recording is counted when it has been written, and so is not `matched`. */
  end(count: 'matched' | 'unmatched' | undefined, report?: string): MatchReturn {
    const { state, key, options } = this
    if (report !== undefined) this.matching.report = report
    if (!this.#verdict) {
      // An entry that has the key of an inline snapshot is left over, and must stay obsolete.
      const isLeftOver = options.isInline && state._uncheckedKeys.has(key)
      this.#markAsChecked()
      if (isLeftOver) state._uncheckedKeys.add(key)
      if (count) state[count].increment(options.testId)
    }
    return { pass: count !== 'unmatched', key, actual: '' }
  }

  /** When the test file has ended: Vitest takes this text for the snapshot, and is ready to write it. */
  recordInVitest(text: string): void {
    this.#matchAs(text, 'all', { ...this.options, key: this.key, testId: '' })
    for (const counter of [this.state.added, this.state.updated, this.state.matched]) counter.delete('')
  }

  /** Vitest goes on as if the value had been printed as this text. */
  #matchAs(text: string, update: string, options: MatchOptions): MatchReturn {
    const { state } = this
    const { _snapshotFormat, _updateSnapshot } = state
    state._snapshotFormat = { plugins: [{ test: () => true, serialize: () => text }] }
    state._updateSnapshot = update
    try {
      return matchInVitest(state, { ...options, received: text })
    } finally {
      Object.assign(state, { _snapshotFormat, _updateSnapshot })
    }
  }
}

/** The frames below `entry` in the stack are Vitest's and the test's. */
export type SnapshotListener = (call: SnapshotCall, entry: (...args: never[]) => unknown) => MatchReturn

/** Sends every snapshot of this file, and of each later one that the worker runs, to `listener`. */
export function aroundSnapshots(listener: SnapshotListener): void {
  let matching: Matching = { hasProperties: false }

  function matchInClient(this: object, options: MatchOptions & { properties?: unknown }): object {
    // Vitest finds an inline snapshot's call in the stack, which our own frames must not fill.
    const error = options.isInline && !options.error ? new Error('snapshot') : undefined
    if (error) Error.captureStackTrace(error, matchInClient)
    const own: Matching = { hasProperties: typeof options.properties === 'object' }
    matching = own
    const result = Reflect.get(this, ORIGINAL_MATCH).call(this, error ? { ...options, error } : options)
    // Vitest makes the error, and so puts the message of `expect(value, message)` in front.
    return own.report === undefined ? result : { pass: false, message: () => own.report }
  }

  function matchInState(this: SnapshotState, options: MatchOptions): MatchReturn {
    return listener(new SnapshotCall(this, options, matching), matchInClient)
  }

  withEveryClient((client, { filepath }) => {
    const task = 'serve the option snapshots'
    const state = requireParts(client.getSnapshotState?.(filepath), task)
    if (!('match' in client)) throw unsupported(task, 'SnapshotClient.match')
    for (const [holder, match] of [
      [client, matchInClient],
      [state, matchInState],
    ]) {
      const prototype = Object.getPrototypeOf(holder)
      prototype[ORIGINAL_MATCH] ??= prototype.match
      prototype.match = match
    }
  })
}
