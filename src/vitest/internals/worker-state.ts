// What a worker needs of Vitest's state, and Vitest does not promise.

import { expect, type RunnerTestCase, type RunnerTestFile, vi } from 'vitest'
import { portableRelative } from '../../store/files.js'
import { withoutFrames } from '../../support/errors.js'
import { getOrCreate } from '../../support/multimap.js'
import { startingEnv } from '../../support/real-node.js'
import { failPassed } from './error-details.js'
import { mentionsAny, worker } from './module-sources.js'
import { framesBelow } from './stack.js'
import { unsupported } from './unsupported.js'

interface SnapshotState {
  readonly snapshotPath: string
  readonly snapshotUpdateState: 'all' | 'new' | 'none'
}

function snapshotState(): SnapshotState {
  return expect.getState().snapshotState as unknown as SnapshotState
}

/** The public way to the config is `inject`, but the fixtures must work without a plugin to provide it. */
export function rootDir(): string {
  return worker().config.root
}

const fromRoots = new Map<string, string>()

/** A path from the root. Every inline golden and snapshot asks, so the answers are kept. */
export function fromRoot(path: string): string {
  return getOrCreate(fromRoots, path, () => portableRelative(rootDir(), path))
}

/** In Vitest 4 a project's own `watch` is only the default. */
export function isWatchMode(): boolean {
  return startingEnv.VITEST_MODE === 'WATCH'
}

/** No API tells a test of `--update`. A value from the config would go stale when `u` is pressed in watch mode. */
export function updateMode(): SnapshotState['snapshotUpdateState'] {
  const mode = snapshotState()?.snapshotUpdateState
  if (!mode) throw unsupported('tell whether this run is an update', 'snapshotUpdateState')
  return mode
}

/** `resolveSnapshotPath` runs in the main process, and only this has its answer. */
export function snapshotPath(): string {
  return snapshotState().snapshotPath
}

/** Whether a filter may have kept some test of this file from running. Such a test looks like a skipped one. */
export function isFiltered(file: RunnerTestFile): boolean {
  const { config, ctx } = worker()
  const asked = ctx.files?.find(({ filepath }) => filepath === file.filepath) ?? {}
  const filters = [
    ...['testNamePattern', 'tagsFilter'].map((key) => Reflect.get(config, key)),
    ...Object.entries(asked).flatMap(([key, value]) => (key.startsWith('test') ? [value] : [])),
  ]
  return Reflect.get(file, 'containsOnly') === true || filters.flat().some(Boolean)
}

/** `expect.assertions` counts only matchers, so `match()` has to add itself. */
export function countAssertion({ context }: RunnerTestCase): void {
  // Merely reading `context.expect` would make Vitest count that one in place of the global one.
  const counted = Reflect.get(context, '_local') ? context.expect : expect
  counted.getState().assertionCalls++
}

/** Nothing public can change a result that has been sent. Returns false if the test had not passed. */
export function failAfterwards(task: RunnerTestCase, error: Error): boolean {
  const packs = failPassed(task, error).map(({ id, result, meta }) => [id, result, meta])
  if (packs.length > 0) void worker().rpc.onTaskUpdate(packs, [])
  return packs.length > 0
}

/** A throw at the end of a file would be reported as an unhandled error, apart from the file. */
export function failFile({ result }: RunnerTestFile, error: Error): void {
  const { name, message, stack } = withoutFrames(error)
  const errors = [...(result?.errors ?? []), { name, message, stack }]
  Object.assign(result ?? {}, { state: 'fail', errors })
}

/** `annotate` refuses once the test's body has ended, and most warnings arise later than that. */
export function annotateLate({ result, context }: RunnerTestCase, message: string): Promise<unknown> {
  const state = result?.state
  Object.assign(result ?? {}, { state: 'run' })
  try {
    return context.annotate(message, 'warning')
  } finally {
    Object.assign(result ?? {}, { state })
  }
}

const waiting = new WeakMap<RunnerTestFile, boolean>()

const { waitFor } = vi
let openWaits = 0

/** The frames of a wait are gone after an `await`. With this, all that runs during one counts as inside it. */
export function countWaits(): void {
  for (const name of ['waitFor', 'waitUntil'] as const) {
    const wait: (...args: never[]) => Promise<unknown> = vi[name]
    Reflect.set(vi, name, (...args: never[]) => {
      openWaits++
      return wait(...args).finally(() => openWaits--)
    })
  }
}

/** `vi.waitFor` and `vi.waitUntil` leave no trace but their frames. Those are slow to get, and few files need them. */
export function isInsideWaitFor({ file }: RunnerTestCase): boolean {
  if (openWaits > 0) return true
  if (!waiting.has(file)) waiting.set(file, mentionsAny(file.filepath, ['waitFor', 'waitUntil']))
  return waiting.get(file) === true && frames().some(isWaitForFrame)
}

function isWaitForFrame(frame: NodeJS.CallSite): boolean {
  return frame.getFunctionName() === 'checkCallback' && /[\\/]vitest[\\/]/.test(frame.getFileName() ?? '')
}

/** Whether `isInsideWaitFor` can work on this version of Vitest. */
export function canSeeWaitFor(): boolean {
  return String(waitFor).includes('checkCallback')
}

/** Whether a fixture or hook is running, and not the test's body. Only the stack shows that. */
export function isInsideSetUp(): boolean {
  const names = ['resolveFixtureFunction', 'resolveTestFixtureValue', 'callSuiteHook']
  return frames().some((frame) => names.includes(frame.getFunctionName() ?? ''))
}

function frames(): NodeJS.CallSite[] {
  return framesBelow(frames, 50)
}
