// Vitest has no hook between printing a value and comparing it with its snapshot. All five of its matchers end in
// `SnapshotState.match`, so that is wrapped, and is still left to keep the keys, count and write.

import { expect, TestRunner } from 'vitest'
import { patchMethod } from '../../support/monkey-patch.js'
import { getOrCreate } from '../../support/multimap.js'
import { unsupported } from './unsupported.js'

interface MatchOptions {
  readonly testId: string
  readonly testName: string
  readonly received: unknown
  readonly isInline: boolean
  readonly inlineSnapshot?: string | undefined
  readonly error?: Error | undefined
  readonly rawSnapshot?: { readonly file: string; readonly content?: string | undefined } | undefined
}

export interface MatchReturn {
  readonly pass: boolean
  readonly key: string
  readonly actual: string
}

interface SnapshotState {
  readonly testFilePath: string
  readonly snapshotPath: string
  readonly environment: unknown
  readonly unmatched: { increment(testId: string): void }
  _snapshotFormat: object
  _updateSnapshot: string
  _rawSnapshots: { readonly file: string }[]
  match(options: MatchOptions): MatchReturn
  probeExpectedSnapshot(options: MatchOptions): {
    key: string
    data: string | undefined
    markAsChecked(): void
  }
}

type Match = SnapshotState['match']

const NEEDED = [
  'match',
  'probeExpectedSnapshot',
  '_snapshotFormat',
  '_updateSnapshot',
  '_rawSnapshots',
  'unmatched',
]
const ORIGINAL = Symbol.for('vitest-golden.snapshot-match')

function requireParts(state: SnapshotState | undefined, task: string): SnapshotState {
  const missing = NEEDED.find((name) => !state || !(name in state))
  if (missing) throw unsupported(task, `SnapshotState.${missing}`)
  return state as SnapshotState
}

/** One call of a snapshot matcher. */
export class SnapshotCall {
  readonly key: string
  /** Undefined if the snapshot is missing. */
  readonly stored: string | undefined
  readonly #probe: ReturnType<SnapshotState['probeExpectedSnapshot']>

  constructor(
    private readonly state: SnapshotState,
    readonly options: MatchOptions,
  ) {
    this.#probe = state.probeExpectedSnapshot(options)
    this.key = this.#probe.key
    this.stored = options.rawSnapshot ? options.rawSnapshot.content : this.#probe.data
  }

  /** The file of a snapshot that is not inline. */
  get path(): string {
    return this.options.rawSnapshot?.file ?? this.state.snapshotPath
  }

  print(): string {
    const { received, rawSnapshot } = this.options
    return rawSnapshot && typeof received === 'string' ? received : printWith(this.state, received)
  }

  /** What Vitest does without us. */
  leaveToVitest(): MatchReturn {
    return originalOf(this.state).call(this.state, this.options)
  }

  /** Vitest goes on as if the value had been printed as this text. `changes` replace the call's own options. */
  handOver(text: string, changes: Partial<MatchOptions> & { update?: 'all' } = {}): MatchReturn {
    const { state } = this
    const { _snapshotFormat, _updateSnapshot } = state
    state._snapshotFormat = { plugins: [{ test: () => true, serialize: () => text }] }
    state._updateSnapshot = changes.update ?? _updateSnapshot
    try {
      return originalOf(state).call(state, { ...this.options, received: text, ...changes })
    } finally {
      Object.assign(state, { _snapshotFormat, _updateSnapshot })
    }
  }

  /** Counts as a pass, and leaves the stored text as it is. */
  keep(): MatchReturn {
    const { stored = '', options } = this
    // Vitest puts a line break at both ends of a text of several lines, and will do so again.
    const isPadded = !options.rawSnapshot && stored.startsWith('\n') && stored.endsWith('\n')
    return this.handOver(isPadded ? stored.slice(1, -1) : stored)
  }

  /** Before a retry Vitest forgets what the failed attempt was to write, but not for a file snapshot. */
  forgetEarlierWrites(): void {
    const { state, options } = this
    state._rawSnapshots = state._rawSnapshots.filter(({ file }) => file !== options.rawSnapshot?.file)
  }

  /** Without this, an update would take a snapshot whose check has thrown for obsolete. */
  countAsFailed(): void {
    this.#probe.markAsChecked()
    this.state.unmatched.increment(this.options.testId)
  }

  /** Passes, with nothing counted or written. */
  skip(): MatchReturn {
    this.#probe.markAsChecked()
    return { pass: true, key: this.key, actual: '' }
  }
}

function originalOf(state: SnapshotState): Match {
  return Reflect.get(state, ORIGINAL) ?? state.match
}

/** Sends every snapshot of this file, and of each later one that the worker runs, through `check`. */
export function aroundSnapshots(check: (call: SnapshotCall, entry: Match) => MatchReturn): void {
  function match(this: SnapshotState, options: MatchOptions): MatchReturn {
    // Vitest finds an inline snapshot's call in the stack, which our own frames must not fill.
    const error = options.isInline && !options.error ? new Error('snapshot') : undefined
    if (error) Error.captureStackTrace(error, match)
    return check(new SnapshotCall(this, error ? { ...options, error } : options), match)
  }
  patchMethod(TestRunner.prototype, 'onBeforeRunSuite', async (original, runner, args) => {
    await original.apply(runner, args)
    const { filepath } = args[0] as { filepath?: string }
    if (!filepath) return
    const found = Reflect.get(runner as object, 'snapshotClient')?.getSnapshotState?.(filepath)
    const prototype = Object.getPrototypeOf(requireParts(found, 'serve the option snapshots'))
    prototype[ORIGINAL] ??= prototype.match
    prototype.match = match
  })
}

/** A value as Vitest prints a snapshot, with the project's serializers and `snapshotFormat`. */
export function printAsSnapshot(value: unknown): string {
  return printWith(requireParts(expect.getState().snapshotState as never, 'print a value'), value)
}

const printers = new WeakMap<SnapshotState, SnapshotState>()

/** Vitest exports no printer that has the serializers. A state of our own fails to match, and so gives the text. */
function printWith(state: SnapshotState, received: unknown): string {
  const printer = getOrCreate(printers, state, () => {
    const options = { updateSnapshot: 'none', snapshotEnvironment: state.environment }
    return Reflect.construct(state.constructor, [state.testFilePath, '', null, options])
  })
  printer._snapshotFormat = state._snapshotFormat
  return originalOf(state).call(printer, { testId: '', testName: '', received, isInline: false }).actual
}
