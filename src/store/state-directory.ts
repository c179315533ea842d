// `.vitest-golden/` holds what one checkout remembers between runs. It tells git to ignore it, and is safe to
// delete.

import { join } from 'node:path'
import { existsSync, rmSync } from '../support/real-fs.js'
import { digestOf } from '../support/real-node.js'
import { writeAtomically } from './atomic-write.js'
import { portableRelative, readIfExists } from './files.js'

export const STATE_DIR = '.vitest-golden'

export function writeState(root: string, path: string, content: string | Uint8Array): void {
  const ignore = join(root, STATE_DIR, '.gitignore')
  if (!existsSync(ignore)) writeAtomically(ignore, '*\n', portableRelative(root, ignore))
  writeAtomically(path, content, portableRelative(root, path))
}

/** Undefined if the file is missing or is no JSON. */
export function readState<State>(path: string): State | undefined {
  try {
    return JSON.parse(String(readIfExists(path, path))) as State
  } catch {
    return undefined
  }
}

function ownWritePath(root: string, golden: string): string {
  return join(root, STATE_DIR, 'written', digestOf(portableRelative(root, golden)).slice(0, 16))
}

/** Tells the watcher that the change which comes next is a recording, and no reason for another run. */
export function announceWrite(root: string, golden: string, content: string | Uint8Array): void {
  writeState(root, ownWritePath(root, golden), digestOf(content))
}

export function isOwnWrite(root: string, golden: string): boolean {
  const note = ownWritePath(root, golden)
  const announced = readIfExists(note, note)?.toString()
  if (announced === undefined) return false
  if (announced === digestOf(readIfExists(golden, golden) ?? '')) return true
  // Someone else has changed it. If they undo that, it is their change too.
  rmSync(note, { force: true })
  return false
}

export function forgetWrites(root: string): void {
  rmSync(join(root, STATE_DIR, 'written'), { recursive: true, force: true })
}
