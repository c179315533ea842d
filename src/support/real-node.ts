// Taken when the package loads, before a test can fake the clock or put a mock in their place.
import { patchProperty, undoAll } from './monkey-patch.js'
import { once } from './once.js'

const { homedir } = process.getBuiltinModule('node:os')
const { createHash, randomUUID } = process.getBuiltinModule('node:crypto')

export const { spawnSync } = process.getBuiltinModule('node:child_process')
export const { hostname, tmpdir } = process.getBuiltinModule('node:os')
export const { clearInterval, clearTimeout, setImmediate, setInterval, setTimeout } =
  process.getBuiltinModule('node:timers')
export const { nextTick } = process
export const kill = process.kill.bind(process)
export const startingEnv = {
  CI: process.env.CI,
  TERM: process.env.TERM,
  VITEST_MODE: process.env.VITEST_MODE,
}
export const startedIn: string = process.cwd()

/** A setup file may have faked the clock before the package loaded, but not that of a new realm. */
const realDate = once((): DateConstructor => process.getBuiltinModule('node:vm').runInNewContext('Date'))

export function now(): number {
  return realDate().now()
}

/** A container may run as a user who has none. */
export function homeDirectory(): string | undefined {
  try {
    return homedir()
  } catch {
    return undefined
  }
}

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex')
}

export function uniqueName(): string {
  return randomUUID()
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds))
}

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
}

const realProcess = process
const { arch, platform } = process

/** Runs `work` without the test's pretence of another system. A package picks its binary by these. */
export function withRealPlatform<Result>(work: () => Result): Result {
  const truths: [object, string, unknown][] = [
    [globalThis, 'process', realProcess],
    [realProcess, 'platform', platform],
    [realProcess, 'arch', arch],
  ]
  const undos = truths
    .filter(([target, key, value]) => Reflect.get(target, key) !== value)
    .map(([target, key, value]) => patchProperty(target, key, { value }))
  try {
    return work()
  } finally {
    undoAll(undos)
  }
}

/** When this process or worker thread started, counted back from now, as the machine may have slept since. */
export function threadStart(): number {
  const { duration, environment } = process.getBuiltinModule('node:perf_hooks').performance.nodeTiming
  return now() - (duration - environment)
}
