import { join, resolve } from 'node:path'
import { messageOf } from '../support/errors.js'
import { chmodSync, mkdtempSync, readdirSync, rmSync } from '../support/real-fs.js'
import { startedIn, tmpdir } from '../support/real-node.js'
import { isInside, resolvePath } from './files.js'

export function createTempDirectory(parent: string = tmpdir()): string {
  return mkdtempSync(resolve(parent, 'golden-'))
}

/** Windows keeps a directory that some process is in, or has a file open in. That is only reported. */
export function removeTempDirectory(path: string): void {
  const remove = (): void => rmSync(path, { recursive: true, force: true, maxRetries: 3 })
  try {
    remove()
  } catch {
    try {
      leave(path)
      // A test may have made a directory read-only.
      makeWritable(path)
      remove()
    } catch (error) {
      console.warn(`vitest-golden could not remove ${path}, and has left it (${messageOf(error)}).`)
    }
  }
}

function leave(directory: string): void {
  const [here, there] = [resolvePath('.'), resolvePath(directory)]
  if (here && there && (here === there || isInside(there, here))) process.chdir(startedIn)
}

function makeWritable(directory: string): void {
  chmodSync(directory, 0o700)
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) makeWritable(join(directory, entry.name))
  }
}
