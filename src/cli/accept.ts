import { loosened } from '../check/loosened.js'
import { replaceGolden } from '../check/stored-golden.js'
import { updateNotes } from '../check/update-notes.js'
import { stateOf } from '../housekeeping/pending-results.js'
import { count } from '../report/style.js'
import { apply } from '../store/apply.js'
import { type Change, placeOf } from '../store/change.js'
import { clearPending, type Pending } from '../store/pending.js'
import { fromWorkingDirectory, Stores, shownName } from '../store/stores.js'
import { reasonOf } from '../support/errors.js'
import { type Command, EXIT } from './command.js'
import { select } from './pending.js'

export const accept: Command = {
  options: { loosen: { type: 'boolean' } },
  run: (filters, flags) => (acceptAll(select(filters), flags.loosen === true) ? EXIT.ok : EXIT.mismatch),
}

export function notesOf(
  { notes }: Pending,
  { address, before, after = '' }: Change,
  stores: Stores,
): readonly string[] {
  return notes ?? updateNotes(stores.originOf(address), replaceGolden(before, after))
}

/** Returns whether all were accepted. */
export function acceptAll(all: readonly Pending[], loosening: boolean): boolean {
  const stores = new Stores()
  const reports = new Map<Change, string>()
  for (const pending of all) {
    const name = shownName(pending.address)
    const found = stateOf(pending, stores)
    if ('why' in found) {
      console.error(`Refused ${name}: ${found.why}`)
      continue
    }
    const loose = loosening ? loosened(found.change) : undefined
    const outcome = loose ? `${count(loose.lines, 'line')} loosened` : 'nothing to loosen'
    const heading = `Accepted ${name}${loosening ? ` with ${outcome}` : ''}`
    reports.set(
      loose?.change ?? found.change,
      [heading, ...notesOf(pending, found.change, stores)].join('\n  '),
    )
  }
  const refused = apply([...reports.keys()])
  for (const [change, report] of reports) {
    const { address } = change
    const refusal = refused.get(change)
    if (refusal)
      console.error(
        `Refused ${shownName(address)}: ${reasonOf(refusal, placeOf(address, fromWorkingDirectory(address)))}`,
      )
    else {
      clearPending(address)
      console.log(report)
    }
  }
  return reports.size - refused.size === all.length
}
