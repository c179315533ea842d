import { resolve } from 'node:path'
import fs from 'fs-extra'
import { findPending, stateOf } from '../housekeeping/pending-results.js'
import { count } from '../report/style.js'
import { nameOf, pathOf } from '../store/change.js'
import { fromHere, isInside } from '../store/files.js'
import { clearPending, type Pending } from '../store/pending.js'
import { fromWorkingDirectory, Stores, shownName } from '../store/stores.js'
import { GoldenError } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { type Command, EXIT, printJson } from './command.js'

export const NOTHING_PENDING = 'No pending results.'

export const status: Command = {
  options: { json: { type: 'boolean' } },
  run(filters, { json }) {
    const stores = new Stores()
    const entries = matching(filters).map((pending) => {
      const found = stateOf(pending, stores)
      return {
        golden: nameOf(pending.address, fromWorkingDirectory(pending.address)),
        testFile: fromHere(pending.address.root, pending.testFile),
        test: pending.test,
        state: found.state,
        ...('why' in found && { reason: found.why }),
      }
    })
    if (json) printJson(entries)
    else if (entries.length === 0) console.log(NOTHING_PENDING)
    else {
      for (const { state, golden, reason } of entries) {
        console.log(
          `${state.padEnd(8)} ${safeLine(golden, 500)}${reason ? `\n${' '.repeat(9)}${reason}` : ''}`,
        )
      }
      console.log(
        `\n${count(entries.length, 'pending result')}. Next: vitest-golden review, accept or reject.`,
      )
    }
    return EXIT.ok
  },
}

export const reject: Command = {
  options: {},
  run(filters) {
    for (const pending of select(filters)) rejectOne(pending)
    return EXIT.ok
  },
}

function matching(filters: readonly string[]): Pending[] {
  const all = findPending(process.cwd())
  return filters.length === 0
    ? all
    : all.filter((pending) => filters.some((filter) => selects(filter, pending)))
}

/** A filter that names a file or directory selects just that. Any other is a part of a path. */
function selects(filter: string, { address, testFile }: Pending): boolean {
  const named = resolve(filter)
  const paths = [pathOf(address), resolve(address.root, testFile)]
  if (fs.pathExistsSync(named)) return paths.some((path) => path === named || isInside(named, path))
  const names = [nameOf(address, fromWorkingDirectory(address)), fromHere(address.root, testFile)]
  return (
    paths.includes(named) ||
    names.some((name) => name.includes(filter) || name.includes(filter.replaceAll('\\', '/')))
  )
}

/** Throws if a filter selects nothing, so that a typo in a script does not go unnoticed. */
export function select(filters: readonly string[], { quiet = false } = {}): Pending[] {
  const selected = matching(filters)
  const unused = filters.find((filter) => !selected.some((pending) => selects(filter, pending)))
  if (unused !== undefined) {
    throw new GoldenError(
      `no pending result matches "${safeLine(unused)}". To list them: vitest-golden status`,
    )
  }
  if (selected.length === 0 && !quiet) console.log(NOTHING_PENDING)
  return selected
}

export function rejectOne({ address }: Pending): void {
  clearPending(address)
  console.log(`Rejected ${shownName(address)}`)
}
