// Finds the results that failing tests have left, and says whether each can still be accepted.
import { dirname, join, resolve } from 'node:path'
import fs from 'fs-extra'
import { baseOf, GOLDEN_CHANGED, type OpenGoldens } from '../store/deferred-writes.js'
import { parseInlineName } from '../store/inline/find-literal.js'
import { PENDING_FILES, type Pending, pendingFilesIn, pendingPath } from '../store/pending.js'
import { STATE_DIR } from '../store/state-directory.js'
import { GoldenError, orRefusal, orUndefined } from '../support/errors.js'
import type { Origin } from '../support/origin.js'
import { digestOf } from '../support/real-node.js'

export interface PendingResult extends Pending {
  readonly root: string
}

export function pendingIn(root: string): PendingResult[] {
  const entries = pendingFilesIn(root).filter((path) => path.endsWith('.json'))
  return entries.map((file) => {
    const pending: Pending | null = fs.readJsonSync(file, { throws: false })
    if (typeof pending?.golden === 'string' && pendingPath(root, pending.golden, 'json') === file)
      return { ...pending, root }
    throw new GoldenError('this is not a pending result. Delete it, and run the tests again.', { file })
  })
}

/** The pending results of the project that `directory` is in, and of the projects below it. */
export function findPending(directory: string): PendingResult[] {
  const roots = new Set(rootsBelow(directory))
  for (let above = directory; ; above = dirname(above)) {
    roots.add(above)
    if (fs.pathExistsSync(join(above, 'package.json')) || above === dirname(above)) break
  }
  return [...roots].flatMap(pendingIn).sort((a, b) => (goldenPath(a) < goldenPath(b) ? -1 : 1))
}

function* rootsBelow(directory: string): Generator<string> {
  const entries = orUndefined(() => fs.readdirSync(directory, { withFileTypes: true })) ?? []
  for (const entry of entries) {
    if (entry.name === STATE_DIR) yield directory
    else if (entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name))
      yield* rootsBelow(join(directory, entry.name))
  }
}

export function goldenPath({ root, golden }: PendingResult): string {
  return resolve(root, golden)
}

export function resultPath({ root, golden }: PendingResult): string {
  return pendingPath(root, golden, 'new')
}

export function discardPending({ root, golden }: Pick<PendingResult, 'root' | 'golden'>): void {
  for (const kind of PENDING_FILES) fs.removeSync(pendingPath(root, golden, kind))
}

export interface Acceptable {
  readonly state: 'new' | 'changed'
  readonly golden: Buffer | undefined
  readonly result: Buffer
  readonly origin: Origin
}

export type PendingState = Acceptable | { readonly state: 'stale' | 'blocked'; readonly why: string }

export function stateOf(pending: PendingResult, goldens: OpenGoldens): PendingState {
  if (pending.refusal !== undefined && parseInlineName(pending.golden))
    return { state: 'blocked', why: pending.refusal }
  const store = orRefusal(() => goldens.open(pending))
  if (store instanceof GoldenError) return { state: 'stale', why: store.message }
  const golden = store.read()
  if (baseOf(golden) !== pending.base) return { state: 'stale', why: `${GOLDEN_CHANGED}.` }
  if (!fs.pathExistsSync(resolve(pending.root, pending.testFile)))
    return { state: 'stale', why: 'its test file is gone.' }
  if (pending.refusal !== undefined) return { state: 'blocked', why: pending.refusal }
  const result = fs.pathExistsSync(resultPath(pending)) ? fs.readFileSync(resultPath(pending)) : undefined
  if (result && digestOf(result) === pending.result)
    return { state: golden ? 'changed' : 'new', golden, result, origin: store.origin }
  return { state: 'stale', why: 'the pending result is incomplete. Run the test again.' }
}
