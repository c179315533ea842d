// Finds the results that failing tests have left, and says whether each can still be accepted.
import { dirname, join, resolve } from 'node:path'
import fs from 'fs-extra'
import { whyStale } from '../store/apply.js'
import { type Address, type Change, isLiteral, nameOf, pathOf, placeOf } from '../store/change.js'
import { digestOrNull, type Pending, pendingEntriesIn, pendingPath, readPending } from '../store/pending.js'
import { STATE_DIR } from '../store/state-directory.js'
import { fromWorkingDirectory, type Stores } from '../store/stores.js'
import { GoldenError, orRefusal, orUndefined, reasonOf } from '../support/errors.js'
import { digestOf } from '../support/real-node.js'

export function pendingIn(root: string): Pending[] {
  return pendingEntriesIn(root).map((file) => {
    const pending = readPending(root, file)
    if (pending) return pending
    throw new GoldenError('this is not a pending result. Delete it, and run the tests again.', { file })
  })
}

/** The pending results of the project that `directory` is in, and of the projects below it. */
export function findPending(directory: string): Pending[] {
  const roots = new Set(rootsBelow(directory))
  for (let above = directory; ; above = dirname(above)) {
    roots.add(above)
    if (fs.pathExistsSync(join(above, 'package.json')) || above === dirname(above)) break
  }
  return pendingInAll(roots)
}

export function pendingInAll(roots: ReadonlySet<string>): Pending[] {
  return [...roots].flatMap(pendingIn).sort((a, b) => inOrder(a.address, b.address))
}

function* rootsBelow(directory: string): Generator<string> {
  const entries = orUndefined(() => fs.readdirSync(directory, { withFileTypes: true })) ?? []
  for (const entry of entries) {
    if (entry.name === STATE_DIR) yield directory
    else if (entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name))
      yield* rootsBelow(join(directory, entry.name))
  }
}

/** By file, and within a source by line. */
function inOrder(one: Address, other: Address): number {
  if (isLiteral(one) && isLiteral(other) && pathOf(one) === pathOf(other))
    return one.line - other.line || one.column - other.column
  return nameOf(one, pathOf(one)) < nameOf(other, pathOf(other)) ? -1 : 1
}

export type PendingState =
  | { readonly state: 'new' | 'changed'; readonly change: Change }
  | { readonly state: 'stale' | 'blocked'; readonly why: string }

export function stateOf({ address, base, result, refusal, testFile }: Pending, stores: Stores): PendingState {
  if (refusal !== undefined) return { state: 'blocked', why: refusal }
  const before = orRefusal(() => stores.of(address).read(address))
  if (before instanceof GoldenError)
    return { state: 'stale', why: reasonOf(before, placeOf(address, fromWorkingDirectory(address))) }
  if (digestOrNull(before) !== base) return { state: 'stale', why: `${whyStale(address)}.` }
  if (!fs.pathExistsSync(resolve(address.root, testFile)))
    return { state: 'stale', why: 'its test file is gone.' }
  const after = orUndefined(() => fs.readFileSync(pendingPath(address, 'new')))
  if (!after || digestOf(after) !== result)
    return {
      state: 'stale',
      why: 'the pending result is incomplete, or a later run has replaced it. Run the test again.',
    }
  return { state: before === undefined ? 'new' : 'changed', change: { address, before, after } }
}
