// The parts of Vitest's snapshot state that we use. There is one state for each test file.

import { expect, type RunnerTestFile, TestRunner } from 'vitest'
import { patchMethod } from '../../support/monkey-patch.js'
import { getOrCreate } from '../../support/multimap.js'
import { unsupported } from './unsupported.js'

export interface MatchOptions {
  readonly testId: string
  readonly testName: string
  readonly received: unknown
  readonly key?: string
  readonly isInline: boolean
  readonly inlineSnapshot?: string | undefined
  readonly assertionName?: string | undefined
  readonly error?: Error | undefined
  readonly rawSnapshot?: { readonly file: string; readonly content?: string | undefined } | undefined
}

export interface MatchReturn {
  readonly pass: boolean
  readonly key: string
  readonly actual: string
}

type Counter = Map<string, number> & { increment(testId: string): void }

export interface SnapshotState extends Record<'added' | 'updated' | 'matched' | 'unmatched', Counter> {
  readonly testFilePath: string
  readonly snapshotPath: string
  _environment: object
  _snapshotFormat: object
  _updateSnapshot: string
  readonly _initialData: Readonly<Record<string, string>>
  readonly _snapshotData: Readonly<Record<string, string | undefined>>
  readonly _uncheckedKeys: Set<string>
  match(options: MatchOptions): MatchReturn
  probeExpectedSnapshot(options: MatchOptions): {
    key: string
    data: string | undefined
    markAsChecked(): void
  }
}

const NEEDED =
  `match probeExpectedSnapshot matched unmatched _environment _snapshotFormat _updateSnapshot _initialData
  _snapshotData _uncheckedKeys`.split(/\s+/)

export function requireParts(state: SnapshotState | undefined, task: string): SnapshotState {
  const missing = NEEDED.find((name) => !state || !(name in state))
  if (missing) throw unsupported(task, `SnapshotState.${missing}`)
  return state as SnapshotState
}

/** It lasts as long as the worker, and holds the state of each file. */
export interface SnapshotClient {
  getSnapshotState?(filepath: string): SnapshotState
}

/** Called when a test file is about to run, once its snapshots have been read. */
export function withEveryClient(listener: (client: SnapshotClient, file: RunnerTestFile) => void): void {
  patchMethod(TestRunner.prototype, 'onBeforeRunSuite', async (original, runner, args) => {
    await original.apply(runner, args)
    const suite = args[0] as RunnerTestFile
    if (suite === suite.file && suite.mode !== 'skip')
      listener(Reflect.get(runner as object, 'snapshotClient') ?? {}, suite)
  })
}

export const ORIGINAL_MATCH: unique symbol = Symbol.for('vitest-golden.snapshot-match')

/** What Vitest does without us. */
export function matchInVitest(state: SnapshotState, options: MatchOptions): MatchReturn {
  return (Reflect.get(state, ORIGINAL_MATCH) ?? state.match).call(state, options)
}

const printers = new WeakMap<SnapshotState, SnapshotState>()

/** Vitest exports no printer that has the serializers. A state of our own fails to match, and so gives the text. */
export function printWith(state: SnapshotState, received: unknown): string {
  const printer = getOrCreate(printers, state, () => {
    const options = { updateSnapshot: 'none', snapshotEnvironment: state._environment }
    return Reflect.construct(state.constructor, [state.testFilePath, '', null, options])
  })
  printer._snapshotFormat = state._snapshotFormat
  return matchInVitest(printer, { testId: '', testName: '', received, isInline: false }).actual
}

/** A value as Vitest prints a snapshot, with the project's serializers and `snapshotFormat`. */
export function printAsSnapshot(value: unknown): string {
  return printWith(requireParts(expect.getState().snapshotState as never, 'print a value'), value)
}

const STAND_IN = Symbol('the value')
let printing: { readonly value: unknown; text?: string } | undefined

/**
 * The same, but each CR stays one. Vitest turns them into LF once it has printed a value. So it is given a stand-in,
 * whose serializer prints the value and keeps the text. That serializer must come before the user's.
 */
export function printExactly(value: unknown): string {
  printing = { value }
  printAsSnapshot(STAND_IN)
  if (printing.text === undefined) {
    expect.addSnapshotSerializer({
      test: (given) => given === STAND_IN,
      serialize(_, config, indentation, depth, refs, print): string {
        if (printing) printing.text = print(printing.value, config, indentation, depth, refs)
        return ''
      },
    })
    printAsSnapshot(STAND_IN)
  }
  const { text = '' } = printing
  printing = undefined
  return text
}
