// Vitest writes its snapshots itself, so they leave no pending results. The CLI says so when one has just failed.
import { join } from 'node:path'
import fs from 'fs-extra'
import { createStateDirectory, STATE_DIR } from '../store/state-directory.js'

const MARKER = 'snapshots-failed'

export function noteFailedSnapshots(root: string, haveFailed: boolean): void {
  try {
    fs.removeSync(join(root, STATE_DIR, MARKER))
    if (!haveFailed) return
    createStateDirectory(root)
    fs.ensureFileSync(join(root, STATE_DIR, MARKER))
  } catch {
    // A read-only checkout gets no hint, and that must not fail a run.
  }
}

export function hasFailedSnapshots(root: string): boolean {
  return fs.pathExistsSync(join(root, STATE_DIR, MARKER))
}
