// Lets the workers of a run take turns at a file.
import { dirname } from 'node:path'
import { GoldenError, messageOf } from '../support/errors.js'
import { closeSync, mkdirSync, openSync, rmSync, statSync } from '../support/real-fs.js'
import { now, sleepSync } from '../support/real-node.js'

/** No turn takes this long, so its worker has been killed. */
const STALE_MS = 20_000
const PAUSE_MS = 5

/** `lock` is the path of a file that exists while `work` runs. */
export function withLock<Result>(lock: string, work: () => Result): Result {
  while (!acquire(lock)) {
    const since = statSync(lock, { throwIfNoEntry: false })?.mtimeMs
    if (since !== undefined && Math.abs(now() - since) > STALE_MS) rmSync(lock, { force: true })
    else sleepSync(PAUSE_MS)
  }
  try {
    return work()
  } finally {
    rmSync(lock, { force: true })
  }
}

function acquire(lock: string): boolean {
  try {
    mkdirSync(dirname(lock), { recursive: true })
    closeSync(openSync(lock, 'wx'))
    return true
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException
    if (code === 'EEXIST' && syscall === 'open') return false
    throw new GoldenError(
      `cannot create the file (${messageOf(cause)}). Check that its directory is writable.`,
      { file: lock },
      { cause },
    )
  }
}
