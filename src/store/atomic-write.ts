import type { Stats } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { GoldenError, messageOf } from '../support/errors.js'
import {
  accessSync,
  chmodSync,
  chownSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from '../support/real-fs.js'
import { isRunning, sleepSync, uniqueName } from '../support/real-node.js'
import { resolvePath } from './files.js'

const { W_OK } = process.getBuiltinModule('node:fs').constants

/** What an interrupted write leaves behind. It gives the id of the process that was writing. */
export const PARTIAL_FILE = /^\..*?(?:\.pid(\d+))?\.golden-partial$/

const MAX_LINKS = 40
/** Windows refuses a rename while a virus scanner or an indexer has the file open. */
const BUSY = ['EPERM', 'EACCES', 'EBUSY']
const PAUSES_MS = [5, 20, 50, 100, 200, 400, 800]

/**
 * Writes a new file and renames it over the old one, so that a kill at any point leaves one of the two whole.
 * A link is followed, and the mode and the owner are kept. Without content, the file is removed.
 */
export function writeAtomically(path: string, content: string | Uint8Array | undefined, file: string): void {
  let partial: string | undefined
  try {
    const target = targetOf(path)
    if (content === undefined) return void rmSync(target, { force: true })
    const old = statSync(target, { throwIfNoEntry: false })
    mkdirSync(dirname(target), { recursive: true })
    clearPartialFiles(dirname(target))
    const name = `.${basename(target).slice(0, 20)}.${uniqueName()}.pid${process.pid}.golden-partial`
    partial = join(dirname(target), name)
    writeFileSync(partial, content, { mode: old?.mode })
    if (old) copyOwnerAndMode(old, partial)
    renamePatiently(partial, target)
  } catch (error) {
    if (partial && existsSync(partial)) rmSync(partial)
    throw cannotWrite(file, error)
  }
}

export function cannotWrite(file: string, cause: unknown): GoldenError {
  const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((cause as NodeJS.ErrnoException).code ?? '')
  const wayOut = isFull ? 'Make room on the disk' : 'Check that its directory is writable'
  return new GoldenError(
    `cannot write the file (${messageOf(cause)}). The file is as it was. ${wayOut}.`,
    { file },
    { cause },
  )
}

function copyOwnerAndMode({ uid, gid, mode }: Stats, path: string): void {
  try {
    chownSync(path, uid, gid)
  } catch {
    // Only root may give a file away. A source that this would happen to is refused by `whyNotReplaceable`.
  }
  // The umask may have taken bits off the mode that the file was created with.
  chmodSync(path, mode)
}

/** A rename needs no right to the file that it replaces, so this is asked first. A source must also keep its owner. */
export function whyNotReplaceable(path: string, isSource: boolean): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats) return undefined
  const readOnly = 'the file is read-only. Make it writable'
  if ((stats.mode & 0o222) === 0) return readOnly
  if (!isSource) return undefined
  try {
    accessSync(path, W_OK)
  } catch {
    return readOnly
  }
  const user = process.geteuid?.() ?? 0
  if (user === 0 || user === stats.uid) return undefined
  return 'the file belongs to another user, and a rewrite would make it yours. Update it as that user'
}

const cleared = new Set<string>()

/** Removes what killed writes have left in a directory. Each process looks once. */
function clearPartialFiles(directory: string): void {
  if (cleared.has(directory)) return
  cleared.add(directory)
  for (const name of readdirSync(directory)) {
    const [isPartial, pid] = PARTIAL_FILE.exec(name) ?? []
    if (isPartial && !(pid && isRunning(Number(pid)))) rmSync(join(directory, name), { force: true })
  }
}

/** The file that a chain of links leads to, even if that file does not exist yet. */
export function targetOf(path: string): string {
  let target = path
  for (let links = 0; links < MAX_LINKS; links++) {
    if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) break
    target = resolve(resolvePath(dirname(target)) ?? dirname(target), readlinkSync(target))
  }
  return target
}

export function renamePatiently(from: string, to: string, rename = renameSync): void {
  for (const pause of PAUSES_MS) {
    try {
      rename(from, to)
      return
    } catch (error) {
      if (!BUSY.includes((error as NodeJS.ErrnoException).code ?? '')) throw error
      sleepSync(pause)
    }
  }
  rename(from, to)
}
