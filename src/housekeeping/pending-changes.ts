// The pending results, with the changes that each has.

import { type Group, groupsOf } from '../review/groups.js'
import { sidesOf } from '../review/sides.js'
import type { Change } from '../store/change.js'
import type { Pending } from '../store/pending.js'
import { Stores } from '../store/stores.js'
import { stateOf } from './pending-results.js'

export interface Result {
  readonly pending: Pending
  readonly change: Change
  readonly groups: Group[]
}

export interface PendingChanges {
  /** Those that can be accepted. The members of a group are indexes into this. */
  readonly results: readonly Result[]
  readonly groups: readonly Group[]
  /** Those that are stale or blocked. */
  readonly others: readonly Pending[]
}

export function changesIn(all: readonly Pending[]): PendingChanges {
  const stores = new Stores()
  const results: Result[] = []
  const others: Pending[] = []
  for (const pending of all) {
    const found = stateOf(pending, stores)
    if ('why' in found) others.push(pending)
    else results.push({ pending, change: found.change, groups: [] })
  }
  const groups = groupsOf(results, ({ change }) => sidesOf(change))
  for (const group of groups) for (const member of group.members) results[member]?.groups.push(group)
  return { results, groups, others }
}

/** The rule of review by change: a result may be accepted unseen only if this holds. */
export function isApproved({ groups }: Result, approved: ReadonlySet<Group>): boolean {
  return groups.length > 0 && groups.every((group) => approved.has(group))
}
