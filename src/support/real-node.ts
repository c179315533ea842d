// Taken when the package loads, before a test can fake the clock or put a mock in their place.
const { homedir } = process.getBuiltinModule('node:os')
const { createHash, randomUUID } = process.getBuiltinModule('node:crypto')

export const { spawnSync } = process.getBuiltinModule('node:child_process')
export const { hostname, tmpdir } = process.getBuiltinModule('node:os')
export const { clearInterval, clearTimeout, setImmediate, setInterval, setTimeout } =
  process.getBuiltinModule('node:timers')
export const { nextTick } = process
export const kill = process.kill.bind(process)
export const { now } = Date
export const startingEnv = {
  CI: process.env.CI,
  TERM: process.env.TERM,
  VITEST_MODE: process.env.VITEST_MODE,
}
export const startedIn: string = process.cwd()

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
