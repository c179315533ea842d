// Which test a file in the golden directory belongs to.
import { join } from 'node:path'
import { orRefusal } from '../support/errors.js'
import { readIfExists } from './files.js'
import { testFileOf } from './names.js'
import { STATE_DIR, writeState } from './state-directory.js'

export interface Owner {
  /** Relative to the project's root. */
  readonly testFile: string
  readonly stem: string
  readonly suffix?: string | undefined
}

const NAME =
  /^(?<directory>(?:.*\/)?[^/]*\.[^/]*)\/(?<stem>(?:[\p{L}\p{M}\p{N}-]+\/)*[\p{L}\p{M}\p{N}-]+)(?:@(?<suffix>[^/]+?))?\.(?<name>[^/]+)$/u

/** Reads a default name back. Slugs have no dots, so the last directory with one is the test file. */
export function ownerByName(file: string): (Owner & { readonly name: string }) | undefined {
  const { directory, stem, suffix, name } = NAME.exec(file)?.groups ?? {}
  if (!directory || !stem || !name) return undefined
  // A suffix may have dots of its own.
  const stream = suffix && /\.(out|err|transcript)$/.exec(name)?.[1]
  return { testFile: testFileOf(directory), stem, suffix, name: stream || name }
}

/** Whether only a fixture gives a golden this name. */
export function isStream(name: string): boolean {
  return name === 'out' || name === 'err' || name === 'transcript'
}

/**
 * The owners of goldens whose names do not prove them to be goldens, or do not say whose they are:
 * those of `golden(name)` and of the `fileName` option. It is keyed by the path from the root.
 */
export type Ledger = Map<string, Owner[]>

function ledgerPath(root: string): string {
  return join(root, STATE_DIR, 'owners.json')
}

export function readLedger(root: string): Ledger {
  try {
    return new Map(JSON.parse(readIfExists(ledgerPath(root), STATE_DIR)?.toString() ?? '[]'))
  } catch {
    // Knowing less only means that fewer files are called orphans.
    return new Map()
  }
}

/** In a checkout that is read-only it is not kept, and that must not fail a run. */
export function writeLedger(root: string, ledger: Ledger, before: Ledger): void {
  const text = JSON.stringify([...ledger])
  if (text !== JSON.stringify([...before])) orRefusal(() => writeState(root, ledgerPath(root), text))
}
