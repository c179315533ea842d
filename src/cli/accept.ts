import { loosened } from '../check/loosened.js'
import { replaceGolden } from '../check/stored-golden.js'
import { updateNotes } from '../check/update-notes.js'
import { changesIn, isApproved } from '../housekeeping/pending-changes.js'
import { stateOf } from '../housekeeping/pending-results.js'
import { count } from '../report/style.js'
import { ID_LENGTH } from '../review/groups.js'
import { apply } from '../store/apply.js'
import { type Change, placeOf } from '../store/change.js'
import { clearPending, type Pending } from '../store/pending.js'
import { fromWorkingDirectory, Stores, shownName } from '../store/stores.js'
import { GoldenError, reasonOf } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { type Command, EXIT } from './command.js'
import { select } from './pending.js'

export const accept: Command = {
  options: { loosen: { type: 'boolean' }, change: { type: 'string', multiple: true } },
  run(filters, { loosen, change: ids }) {
    const selected = select(filters)
    const { chosen, note } = ids ? withOnly(ids as string[], selected) : { chosen: selected, note: undefined }
    const refused = acceptAll(chosen, { loosening: loosen === true })
    if (note) console.log(note)
    return refused.length === 0 && (!ids || chosen.length > 0) ? EXIT.ok : EXIT.mismatch
  },
}

/** The results whose changes are all named, and a note on those that have others too. Throws for an unknown id. */
function withOnly(
  ids: readonly string[],
  all: readonly Pending[],
): { chosen: Pending[]; note: string | undefined } {
  const { results, groups } = changesIn(all)
  const named = new Set(
    ids.map((id) => {
      const [group, other] = groups.filter(({ digest }) => id.length >= ID_LENGTH && digest.startsWith(id))
      if (group && !other) return group
      const fault = other ? 'more than one pending change has' : 'no pending change has'
      throw new GoldenError(`${fault} the id "${safeLine(id)}". To list them: vitest-golden changes`)
    }),
  )
  const left = results.filter(
    (result) => !isApproved(result, named) && result.groups.some((group) => named.has(group)),
  )
  const others = new Set(
    left.flatMap((result) => result.groups.filter((group) => !named.has(group)).map(({ id }) => id)),
  )
  return {
    chosen: results.filter((result) => isApproved(result, named)).map(({ pending }) => pending),
    note:
      left.length > 0
        ? `Still pending, with other changes too: ${count(left.length, 'result')}. Those changes: ${[...others].join(', ')}`
        : undefined,
  }
}

export function loosenedFor({ readsNoTags }: Pending, change: Change): ReturnType<typeof loosened> {
  return readsNoTags ? undefined : loosened(change)
}

export function notesOf(
  { notes }: Pending,
  { address, before, after = '' }: Change,
  stores: Stores,
): readonly string[] {
  return notes ?? updateNotes(stores.originOf(address), replaceGolden(before, after))
}

/** Returns those that were refused. With `quiet`, an accepted one is named only if there is more to say of it. */
export function acceptAll(all: readonly Pending[], { loosening = false, quiet = false } = {}): Pending[] {
  const stores = new Stores()
  const refused: Pending[] = []
  const refuse = (pending: Pending, why: string): void => {
    refused.push(pending)
    console.error(`Refused ${shownName(pending.address)}: ${why}`)
  }
  const writes = all.flatMap((pending) => {
    const found = stateOf(pending, stores)
    if ('why' in found) {
      refuse(pending, found.why)
      return []
    }
    const loose = loosening ? loosenedFor(pending, found.change) : undefined
    const nothing = pending.readsNoTags
      ? 'nothing loosened, as tags need the option snapshots'
      : 'nothing to loosen'
    const outcome = loose ? `${count(loose.lines, 'line')} loosened` : nothing
    const heading = `Accepted ${shownName(pending.address)}${loosening ? ` with ${outcome}` : ''}`
    return {
      pending,
      change: loose?.change ?? found.change,
      heading,
      notes: notesOf(pending, found.change, stores),
    }
  })
  const refusals = apply(writes.map(({ change }) => change))
  for (const { pending, change, heading, notes } of writes) {
    const { address } = change
    const refusal = refusals.get(change)
    if (refusal) refuse(pending, reasonOf(refusal, placeOf(address, fromWorkingDirectory(address))))
    else clearPending(address)
    if (!refusal && (!quiet || notes.length > 0)) console.log([heading, ...notes].join('\n  '))
  }
  return refused
}
