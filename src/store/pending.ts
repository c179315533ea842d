// What a failing check leaves for review.

import type { Dirent } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { GoldenError, type Origin, orRefusal } from '../support/errors.js'
import { existsSync, readdirSync, readFileSync, rmSync } from '../support/real-fs.js'
import { digestOf } from '../support/real-node.js'
import { baseOf, open } from './batch.js'
import { readIfExists } from './files.js'
import { type LiteralAddress, parseInlineName } from './inline/find-literal.js'
import { STATE_DIR, writeState } from './state-directory.js'

/** Paths are relative to the project's root. */
export interface Pending {
  /** For an inline golden, its name. */
  readonly golden: string
  /** Where an inline golden stands, if it can be rewritten. */
  readonly literal?: LiteralAddress | undefined
  readonly testFile: string
  /** The test's full title, and the name that its goldens get from it. */
  readonly test: string
  readonly stem: string
  readonly suffix?: string | undefined
  /** The digest of the golden that the result was made from; null if there was none. */
  readonly base: string | null
  /** The digest of the new golden; null if `refusal` says why there can be none. */
  readonly result: string | null
  readonly refusal?: string | undefined
  /** What accepting it drops. Results from before there were notes have none. */
  readonly notes?: readonly string[] | undefined
}

export interface StoredPending extends Pending {
  readonly root: string
}

type Kind = 'json' | 'new' | 'output'

function directoryIn(root: string): string {
  return join(root, STATE_DIR, 'pending')
}

function pathOf(root: string, golden: string, kind: Kind): string {
  return join(directoryIn(root), `${digestOf(golden).slice(0, 16)}.${kind}`)
}

/** Keeps the whole output of a failing check, and returns where. */
export function saveOutput(root: string, golden: string, output: string | Uint8Array): string {
  const path = pathOf(root, golden, 'output')
  writeState(root, path, output)
  return path
}

export function savePending(
  root: string,
  pending: Omit<Pending, 'result'>,
  result?: string | Uint8Array,
): void {
  if (result !== undefined) writeState(root, pathOf(root, pending.golden, 'new'), result)
  const entry: Pending = { ...pending, result: result === undefined ? null : digestOf(result) }
  writeState(root, pathOf(root, pending.golden, 'json'), JSON.stringify(entry))
}

/** Keeps a result, if there is one, from being accepted. */
export function blockPending(root: string, golden: string, refusal: string): void {
  const entry = readIfExists(pathOf(root, golden, 'json'), golden)
  if (entry) savePending(root, { ...JSON.parse(entry.toString()), refusal })
}

export function hasPending(root: string): boolean {
  return namesIn(root).length > 0
}

function namesIn(root: string): string[] {
  return existsSync(directoryIn(root)) ? readdirSync(directoryIn(root)) : []
}

export function clearPending(root: string, golden: string): void {
  for (const kind of ['json', 'new', 'output'] as const) {
    const path = pathOf(root, golden, kind)
    try {
      if (existsSync(path)) rmSync(path, { force: true })
    } catch {
      // In a checkout that is read-only the result stays, and that must not fail a passing test.
    }
  }
}

export function pendingIn(root: string): StoredPending[] {
  const directory = directoryIn(root)
  const names = namesIn(root).filter((name) => name.endsWith('.json'))
  return names.map((name) => {
    try {
      const pending = JSON.parse(readFileSync(join(directory, name), 'utf8')) as Pending
      if (pathOf(root, pending.golden, 'json') === join(directory, name)) return { ...pending, root }
    } catch {
      // Reported below, like a file that parses but is not ours.
    }
    throw new GoldenError('this is not a pending result. Delete it, and run the tests again.', {
      file: join(directory, name),
    })
  })
}

/** The pending results of the project that `directory` is in, and of the projects below it. */
export function findPending(directory: string): StoredPending[] {
  const roots = new Set(rootsBelow(directory))
  for (let above = directory; ; above = dirname(above)) {
    roots.add(above)
    if (existsSync(join(above, 'package.json')) || above === dirname(above)) break
  }
  return [...roots].flatMap(pendingIn).sort((a, b) => (goldenPath(a) < goldenPath(b) ? -1 : 1))
}

function* rootsBelow(directory: string): Generator<string> {
  let entries: Dirent[]
  try {
    entries = readdirSync(directory, { withFileTypes: true })
  } catch {
    return
  }
  for (const entry of entries) {
    if (entry.name === STATE_DIR) yield directory
    else if (entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name))
      yield* rootsBelow(join(directory, entry.name))
  }
}

export function goldenPath({ root, golden }: StoredPending): string {
  return resolve(root, golden)
}

export type Standing =
  | {
      readonly state: 'new' | 'changed'
      readonly golden: Buffer | undefined
      readonly result: Buffer
      readonly origin: Origin
    }
  | { readonly state: 'stale' | 'blocked'; readonly why: string }

/** Whether a pending result can still be accepted. */
export function standingOf(pending: StoredPending): Standing {
  if (pending.refusal !== undefined && parseInlineName(pending.golden))
    return { state: 'blocked', why: pending.refusal }
  const opened = orRefusal(() => open(pending))
  if (opened instanceof GoldenError) return { state: 'stale', why: opened.message }
  const golden = opened.store.read()
  if (baseOf(golden) !== pending.base) {
    return { state: 'stale', why: 'the golden has changed since the test ran. Run the test again.' }
  }
  if (!existsSync(resolve(pending.root, pending.testFile)))
    return { state: 'stale', why: 'its test file is gone.' }
  if (pending.refusal !== undefined) return { state: 'blocked', why: pending.refusal }
  const result = readIfExists(resultPath(pending), pending.golden)
  if (result && digestOf(result) === pending.result)
    return { state: golden ? 'changed' : 'new', golden, result, origin: opened.origin }
  return { state: 'stale', why: 'the pending result is incomplete. Run the test again.' }
}

export function resultPath({ root, golden }: StoredPending): string {
  return pathOf(root, golden, 'new')
}
