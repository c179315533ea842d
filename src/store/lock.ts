// Lets the workers of a run take turns at a file.
import { basename, dirname, join } from 'node:path'
import { mkdirSync, rmSync, statSync, writeFileSync } from '../support/real-fs.js'
import { isRunning, now, sleepSync } from '../support/real-node.js'
import { cannotWrite } from './atomic-write.js'
import { readIfExists } from './files.js'

/** No write takes this long. */
const STALE_MS = 20_000
const PAUSE_MS = 5

/** While `work` runs, a hidden file beside `path` holds the id of this process. `file` is how errors name `path`. */
export function withLock<Result>(path: string, file: string, work: () => Result): Result {
  const lock = join(dirname(path), `.${basename(path)}.golden-lock`)
  while (!acquire(lock, file)) {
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

function acquire(lock: string, file: string): boolean {
  try {
    mkdirSync(dirname(lock), { recursive: true })
    writeFileSync(lock, String(process.pid), { flag: 'wx' })
    return true
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException
    if (code === 'EEXIST' && syscall === 'open') return false
    // On a full disk the file is made, and stays empty.
    if (syscall === 'write') rmSync(lock, { force: true })
    throw cannotWrite(file, cause)
  }
}
