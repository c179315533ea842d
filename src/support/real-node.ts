// Taken when the package loads, before a test can fake the clock or put a mock in their place.
const { createHash, randomUUID } = process.getBuiltinModule('node:crypto')

export const { spawnSync } = process.getBuiltinModule('node:child_process')
export const { homedir, hostname, tmpdir } = process.getBuiltinModule('node:os')
export const { clearTimeout, setImmediate, setTimeout } = process.getBuiltinModule('node:timers')
export const { nextTick } = process
export const { now } = Date
export const startedIn: string = process.cwd()

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex')
}

export function uniqueName(): string {
  return randomUUID()
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds))
}
