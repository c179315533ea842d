// Node's functions as they were when the package loaded. A test may fake the clock or the platform, or put a
// spy on a module. Our own work must neither obey those nor show up in them.
import { orUndefined } from './errors.js'
import { patchProperty, undoAll } from './monkey-patch.js'
import { once } from './once.js'
import { withRealFs } from './real-fs.js'

const { homedir, type } = process.getBuiltinModule('node:os')
const { createHash, randomUUID } = process.getBuiltinModule('node:crypto')

const childProcess = process.getBuiltinModule('node:child_process')

export const { spawnSync } = childProcess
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

/** The `Date` of a new vm context, which is real even if a setup file faked the clock before we loaded. */
export const realDate = once(
  (): DateConstructor => process.getBuiltinModule('node:vm').runInNewContext('Date'),
)

export function now(): number {
  return realDate().now()
}

/** Undefined if the user has no home directory, as may happen in a container. */
export function homeDirectory(): string | undefined {
  return orUndefined(homedir)
}

export function isRunning(pid: number): boolean {
  try {
    return kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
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

const PLATFORMS: Readonly<Record<string, NodeJS.Platform>> = {
  Linux: 'linux',
  Darwin: 'darwin',
  Windows_NT: 'win32',
}

/** The operating system is asked, as a setup file may have set `process.platform` before we loaded. */
export const realPlatform: NodeJS.Platform = PLATFORMS[type()] ?? process.platform

const ORIGINALS: readonly (readonly [holder: object, key: string, value: unknown])[] = [
  [globalThis, 'process', process],
  [process, 'platform', realPlatform],
  [process, 'arch', process.arch],
  [childProcess, 'spawn', childProcess.spawn],
]

/** Runs a dependency's code with the real platform, `spawn` and disk, and then puts the test's fakes back. */
export function withoutMocks<Result>(work: () => Result): Result {
  const undos = ORIGINALS.filter(([holder, key, value]) => Reflect.get(holder, key) !== value).map(
    ([holder, key, value]) => patchProperty(holder, key, { value }),
  )
  try {
    return withRealFs(work)
  } finally {
    undoAll(undos)
  }
}

/** When this process or worker thread started, counted back from now, as the machine may have slept since. */
export function threadStart(): number {
  const { duration, environment } = process.getBuiltinModule('node:perf_hooks').performance.nodeTiming
  return now() - (duration - environment)
}
