// A test may spy on `node:fs`, or swap the disk for mock-fs. Goldens are on the real one all the same.
import { orUndefined } from './errors.js'

const fs = process.getBuiltinModule('node:fs')
const { createWriteStream } = fs
const functions = fs as unknown as Record<string, unknown>

const originals = Object.keys(fs)
  .filter((name) => name.endsWith('Sync'))
  .map((name) => [name, functions[name]] as const)

/** Runs `work` without the test's mocks. Node's own `require` and `readFileSync` go through them too. */
export function withRealFs<Result>(work: () => Result): Result {
  const spied = originals.filter(([name, original]) => functions[name] !== original)
  if (spied.length === 0) return withoutMockFs(work)
  const spies = spied.map(([name]) => [name, functions[name]] as const)
  Object.assign(fs, Object.fromEntries(spied))
  try {
    return withoutMockFs(work)
  } finally {
    Object.assign(fs, Object.fromEntries(spies))
  }
}

/** Does what mock-fs's own `bypass` does. That it has replaced `createWriteStream` shows that mock-fs is loaded. */
function withoutMockFs<Result>(work: () => Result): Result {
  const binding =
    fs.createWriteStream === createWriteStream ? undefined : Reflect.get(process, 'binding')('fs')
  const mocked = binding?._mockedBinding
  if (!mocked) return work()
  binding._mockedBinding = undefined
  try {
    return work()
  } finally {
    binding._mockedBinding = mocked
  }
}

function real<Call extends (...args: never[]) => unknown>(call: Call): Call {
  return ((...args) => withRealFs(() => call(...args))) as Call
}

export const accessSync = real(fs.accessSync)
export const chmodSync = real(fs.chmodSync)
export const chownSync = real(fs.chownSync)
export const closeSync = real(fs.closeSync)
export const existsSync = real(fs.existsSync)
export const fstatSync = real(fs.fstatSync)
export const lstatSync = real(fs.lstatSync)
export const mkdirSync = real(fs.mkdirSync)
export const mkdtempSync = real(fs.mkdtempSync)
export const openSync = real(fs.openSync)
export const readdirSync = real(fs.readdirSync)
export const readFileSync = real(fs.readFileSync)
export const readlinkSync = real(fs.readlinkSync)
export const readSync = real(fs.readSync)
export const realpathSync = real(fs.realpathSync.native)
export const renameSync = real(fs.renameSync)
export const rmSync = real(fs.rmSync)
export const statSync = real(fs.statSync)
export const symlinkSync = real(fs.symlinkSync)
export const unlinkSync = real(fs.unlinkSync)
export const writeFileSync = real(fs.writeFileSync)
export const writeSync = real(fs.writeSync)

/** Empty for a process that is gone or somebody else's, and on a system without `/proc`. */
export function procFile(pid: number, name: string): string {
  return orUndefined(() => readFileSync(`/proc/${pid}/${name}`, 'utf8')) ?? ''
}
