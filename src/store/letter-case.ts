// Windows and macOS find `Job.out` under the name `job.out`. Linux does not, so the name on disk must follow the test's.
import { basename, dirname, join } from 'node:path'
import { GoldenError, messageOf } from '../support/errors.js'
import { existsSync, lstatSync } from '../support/real-fs.js'
import { renamePatiently } from './atomic-write.js'
import { isInside, resolvePath } from './files.js'
import { foldCase } from './names.js'

/** Renames each part of the path below `directory` that differs on disk only in its case. */
export function correctCase(path: string, directory: string): void {
  for (let part = path; isInside(directory, part); part = dirname(part)) {
    const [wanted, onDisk] = [basename(part), basename(resolvePath(part) ?? part)]
    const differs = onDisk.normalize() !== wanted.normalize() && foldCase(onDisk) === foldCase(wanted)
    // On Linux such a name is a link to the other, and stays.
    if (differs && !lstatSync(part).isSymbolicLink()) renameCase(part, onDisk)
  }
}

/** By way of a third name, as some file systems take a change of case for no change. */
function renameCase(path: string, onDisk: string): void {
  const between = `${path}.renaming`
  try {
    renamePatiently(join(dirname(path), onDisk), between)
    renamePatiently(between, path)
  } catch (cause) {
    const message = `cannot correct the case of its name (${messageOf(cause)}). Rename it by hand to ${basename(path)}.`
    throw new GoldenError(
      message,
      { file: existsSync(between) ? between : join(dirname(path), onDisk) },
      { cause },
    )
  }
}
