import { basename, dirname, join, resolve } from 'node:path'
import { GoldenError, messageOf } from '../support/errors.js'
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from '../support/real-fs.js'
import { sleepSync, uniqueName } from '../support/real-node.js'
import { resolvePath } from './files.js'

/** What an interrupted write leaves behind. */
export const PARTIAL_FILE = /^\..*\.golden-partial$/

const MAX_LINKS = 40
/** Windows refuses a rename while a virus scanner or an indexer has the file open. */
const BUSY = ['EPERM', 'EACCES', 'EBUSY']
const PAUSES_MS = [5, 20, 50, 100, 200, 400, 800]

/** Whatever stops this part-way, the file is whole: old or new. A link is followed and the mode is kept. */
export function writeAtomically(path: string, content: string | Uint8Array, file: string): void {
  let partial: string | undefined
  try {
    const target = targetOf(path)
    const mode = statSync(target, { throwIfNoEntry: false })?.mode
    mkdirSync(dirname(target), { recursive: true })
    partial = join(dirname(target), `.${basename(target).slice(0, 20)}.${uniqueName()}.golden-partial`)
    writeFileSync(partial, content, { mode })
    // The umask has had its say in the line above.
    if (mode !== undefined) chmodSync(partial, mode)
    renamePatiently(partial, target)
  } catch (error) {
    if (partial && existsSync(partial)) unlinkSync(partial)
    const wayOut = 'The file is as it was. Check that its directory is writable.'
    throw new GoldenError(
      `cannot write the file (${messageOf(error)}). ${wayOut}`,
      { file },
      { cause: error },
    )
  }
}

/** Where the links lead, even if nothing is there yet. */
export function targetOf(path: string): string {
  let target = path
  for (
    let links = 0;
    links < MAX_LINKS && lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
    links++
  ) {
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
