// `.vitest-golden/` holds what one checkout remembers between runs. Git ignores it, and it is safe to delete.
import { join } from 'node:path'
import { existsSync } from '../support/real-fs.js'
import { digestOf } from '../support/real-node.js'
import { writeAtomically } from './atomic-write.js'
import { portableRelative } from './files.js'

export const STATE_DIR = '.vitest-golden'

export function createStateDirectory(root: string): void {
  const ignore = join(root, STATE_DIR, '.gitignore')
  if (!existsSync(ignore)) writeAtomically(ignore, '*\n', portableRelative(root, ignore))
}

export function writeState(root: string, path: string, content: string | Uint8Array): void {
  createStateDirectory(root)
  writeAtomically(path, content, portableRelative(root, path))
}

/** The file that holds the digest of what we last wrote to `golden` in watch mode. */
export function announcementPath(root: string, golden: string): string {
  return join(root, STATE_DIR, 'written', digestOf(portableRelative(root, golden)).slice(0, 16))
}

/** Tells watch mode that the next change to this file is a recording, and no reason for another run. */
export function announceWrite(root: string, golden: string, content: string | Uint8Array): void {
  writeState(root, announcementPath(root, golden), digestOf(content))
}
