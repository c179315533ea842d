// The ledger remembers which tests have used a golden, where its name does not show that. Such are the goldens of
// `golden(name)` and of the `fileName` option.

import { join } from 'node:path'
import fs from 'fs-extra'
import type { GoldenOwner } from '../store/owners.js'
import { createStateDirectory, STATE_DIR } from '../store/state-directory.js'
import { orUndefined } from '../support/errors.js'

/** Keyed by the golden's path from the root. */
export type Ledger = Map<string, GoldenOwner[]>

function ledgerPath(root: string): string {
  return join(root, STATE_DIR, 'owners.json')
}

export function readLedger(root: string): Ledger {
  // Without it, fewer files are known to be goldens, and so fewer are deleted.
  return orUndefined((): Ledger => new Map(fs.readJsonSync(ledgerPath(root)))) ?? new Map()
}

export function writeLedger(root: string, ledger: Ledger, before: Ledger): void {
  if (JSON.stringify([...ledger]) === JSON.stringify([...before])) return
  try {
    createStateDirectory(root)
    fs.writeJsonSync(ledgerPath(root), [...ledger])
  } catch {
    // A read-only checkout keeps no ledger, and that must not fail a run.
  }
}
