// What a failing check leaves for review, in `.vitest-golden/pending`. Tests write it with these functions, and
// `housekeeping/pending-results.ts` reads it for the CLI.

import { join } from 'node:path'
import { orUndefined } from '../support/errors.js'
import { existsSync, readdirSync, readFileSync, rmSync } from '../support/real-fs.js'
import { digestOf } from '../support/real-node.js'
import type { GoldenAddress } from './deferred-writes.js'
import type { GoldenOwner } from './owners.js'
import { STATE_DIR, writeState } from './state-directory.js'

/** Paths are relative to the project's root. */
export interface Pending extends Omit<GoldenAddress, 'root'>, GoldenOwner {
  /** The test's full title. */
  readonly test: string
  /** The digest of the new golden; null if `refusal` says why there can be none. */
  readonly result: string | null
  readonly refusal?: string | undefined
  /** The tags that accepting it drops. A result in format version 1 may lack this. */
  readonly notes?: readonly string[] | undefined
}

/** A result's files: its entry, the new golden, and the output that the check failed on. */
export const PENDING_FILES = ['json', 'new', 'output'] as const

export function pendingPath(root: string, golden: string, kind: (typeof PENDING_FILES)[number]): string {
  return join(root, STATE_DIR, 'pending', `${digestOf(golden).slice(0, 16)}.${kind}`)
}

export function pendingFilesIn(root: string): string[] {
  const directory = join(root, STATE_DIR, 'pending')
  const names = existsSync(directory) ? readdirSync(directory) : []
  return names.map((name) => join(directory, name))
}

/** Undefined if the file is gone or damaged. The CLI reports a damaged one, and a test must not fail for it. */
export function readEntry(path: string): Pending | undefined {
  return path.endsWith('.json') ? orUndefined(() => JSON.parse(readFileSync(path, 'utf8'))) : undefined
}

/** Keeps the whole output of a failing check, and returns its path. */
export function saveOutput(root: string, golden: string, output: string | Uint8Array): string {
  const path = pendingPath(root, golden, 'output')
  writeState(root, path, output)
  return path
}

export function savePending(
  root: string,
  pending: Omit<Pending, 'result'>,
  result?: string | Uint8Array,
): void {
  if (result !== undefined) writeState(root, pendingPath(root, pending.golden, 'new'), result)
  const entry: Pending = { ...pending, result: result === undefined ? null : digestOf(result) }
  writeState(root, pendingPath(root, pending.golden, 'json'), JSON.stringify(entry))
}

/** Keeps a golden's pending result, if it has one, from being accepted. */
export function blockPending(root: string, golden: string, refusal: string): void {
  const entry = readEntry(pendingPath(root, golden, 'json'))
  if (entry) savePending(root, { ...entry, refusal })
}

export function clearPending(root: string, golden: string): void {
  try {
    for (const kind of PENDING_FILES) rmSync(pendingPath(root, golden, kind), { force: true })
  } catch {
    // In a read-only checkout the result stays, and that must not fail a passing test.
  }
}
