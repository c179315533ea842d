// Lets watch mode tell our own recordings from the user's edits.
import { join } from 'node:path'
import fs from 'fs-extra'
import { readIfExists } from '../store/files.js'
import { announcementPath, STATE_DIR } from '../store/state-directory.js'
import { digestOf } from '../support/real-node.js'

export function isOwnWrite(root: string, golden: string): boolean {
  const announcement = announcementPath(root, golden)
  if (!fs.pathExistsSync(announcement)) return false
  if (fs.readFileSync(announcement, 'utf8') === digestOf(readIfExists(golden, golden) ?? '')) return true
  // The user has edited the file since. If they undo that edit, the undo must cause a run too.
  fs.removeSync(announcement)
  return false
}

export function forgetWrites(root: string): void {
  fs.removeSync(join(root, STATE_DIR, 'written'))
}
