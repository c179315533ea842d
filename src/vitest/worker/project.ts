// What a worker knows of the run around it.
import { resolve } from 'node:path'
import { expect, inject } from 'vitest'
import { isInside, portableRelative } from '../../store/files.js'
import { callRemote } from '../function-options.js'
import { KEY, type Provided } from '../messages.js'
import type { PluginOptions } from '../options.js'
import type { Test } from './running-test.js'

interface WorkerState {
  readonly config: { readonly root: string }
  readonly rpc: { onTaskUpdate(packs: unknown[], events: unknown[]): Promise<void> }
}

type Counter = { increment(testId: string): void }

interface SnapshotState {
  readonly snapshotUpdateState: 'all' | 'new' | 'none'
  readonly added: Counter
  readonly updated: Counter
}

function provided(): Provided | undefined {
  return inject(KEY as never) as Provided | undefined
}

function worker(): WorkerState {
  return Reflect.get(globalThis, '__vitest_worker__') as WorkerState
}

export function projectOptions(): PluginOptions {
  const { options = {}, remote } = provided() ?? {}
  if (!remote) return options
  const calls = remote.names.map((name) => [
    name,
    (argument: unknown) => callRemote(remote.address, name, argument),
  ])
  return { ...options, ...Object.fromEntries(calls) }
}

export function isWatching(): boolean {
  return provided()?.watching === true
}

export function rootDir(): string {
  return worker().config.root
}

// Taken now, as a test may change it.
const startedIn = process.cwd()

/** A path from the root, as seen from where Vitest was started. In a workspace, that is above the root. */
export function shownPath(path: string): string {
  const root = rootDir()
  return root !== startedIn && isInside(startedIn, root)
    ? portableRelative(startedIn, resolve(root, path))
    : path
}

/** Read at each check: a value from the config would go stale when `u` is pressed in watch mode. */
export function snapshotState(): SnapshotState {
  return expect.getState().snapshotState as unknown as SnapshotState
}

export function countAssertion({ context }: Test): void {
  // Merely reading `context.expect` would make Vitest count that one in place of the global one.
  const counted = Reflect.get(context, '_local') ? context.expect : expect
  counted.getState().assertionCalls++
}

/** Fails a test that has already passed. */
export function failAfterwards(task: Test, { name, message, stack }: Error): void {
  if (task.result?.state !== 'pass' || task.fails) return
  Object.assign(task.result, { state: 'fail', errors: [{ name, message, stack }] })
  void worker().rpc.onTaskUpdate([[task.id, task.result, task.meta]], [])
}
