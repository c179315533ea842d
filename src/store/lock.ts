// Lets the workers of a run take turns at a file.
import { basename, dirname, join } from 'node:path'
import { GoldenError, messageOf } from '../support/errors.js'
import { rmSync, statSync, writeFileSync } from '../support/real-fs.js'
import { isRunning, now, sleepSync } from '../support/real-node.js'
import { readIfExists } from './files.js'

/** No write takes this long. */
const STALE_MS = 20_000
const PAUSE_MS = 5

/** While `work` runs, a hidden file beside `path` holds the id of this process. */
export function withLock<Result>(path: string, work: () => Result): Result {
  const lock = join(dirname(path), `.${basename(path)}.golden-lock`)
  while (!acquire(lock)) {
    if (isAbandoned(lock)) rmSync(lock, { force: true })
    else sleepSync(PAUSE_MS)
  }
  try {
    return work()
  } finally {
    rmSync(lock, { force: true })
  }
}

function isAbandoned(lock: string): boolean {
  const holder = Number(readIfExists(lock, lock))
  if (holder > 0 && !isRunning(holder)) return true
  const since = statSync(lock, { throwIfNoEntry: false })?.mtimeMs
  return since !== undefined && Math.abs(now() - since) > STALE_MS
}

function acquire(lock: string): boolean {
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' })
    return true
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'EEXIST') return false
    throw new GoldenError(
      `cannot create the file (${messageOf(cause)}). Check that its directory is writable.`,
      { file: lock },
      { cause },
    )
  }
}
