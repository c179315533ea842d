// A pending result is a change that a failing check has left for review, in `.vitest-golden/pending`. Tests write it
// with these functions, and `housekeeping/pending-results.ts` reads it for the CLI.

import { extname, join } from 'node:path'
import { orUndefined } from '../support/errors.js'
import { existsSync, readdirSync, readFileSync, rmSync } from '../support/real-fs.js'
import { parseJson, toJson } from '../support/real-json.js'
import { digestOf } from '../support/real-node.js'
import { type Address, type CallIndex, type Change, type Content, nameOf } from './change.js'
import type { GoldenOwner } from './owners.js'
import { STATE_DIR, writeState } from './state-directory.js'

/** The entry of a result. It has only digests of the change's two texts, which may be large. */
export interface Pending extends GoldenOwner {
  readonly address: Address
  /** The test's full title. */
  readonly test: string
  /** The digest of `before`; null if nothing was stored. */
  readonly base: string | null
  /** The digest of `after`; null if `refusal` says why there can be none. */
  readonly result: string | null
  readonly refusal?: string | undefined
  /** Set for a snapshot in a project without the option `snapshots`, which must get no tag. */
  readonly readsNoTags?: boolean
  /** The tags that accepting it drops. A result in format version 1 may lack this. */
  readonly notes?: readonly string[] | undefined
}

/** A result's files: its entry, the change's `after`, the output that the check failed on, and the copies for `--tool`. */
const PENDING_FILES = ['json', 'new', 'output', 'sides'] as const

export function pendingPath(address: Address, kind: (typeof PENDING_FILES)[number]): string {
  return join(address.root, STATE_DIR, 'pending', `${digestOf(nameOf(address)).slice(0, 16)}.${kind}`)
}

/** The paths of the results' entries. */
export function pendingEntriesIn(root: string): string[] {
  const directory = join(root, STATE_DIR, 'pending')
  const names = existsSync(directory) ? readdirSync(directory) : []
  return names.filter((name) => name.endsWith('.json')).map((name) => join(directory, name))
}

/** Undefined if the file is gone or damaged. The CLI reports a damaged one, and a test must not fail for it. */
export function readPending(root: string, path: string): Pending | undefined {
  return orUndefined(() => {
    const {
      golden,
      literal,
      address = earlierAddress(golden, literal),
      ...rest
    } = parseJson(readFileSync(path, 'utf8'))
    const pending: Pending = { ...rest, address: { ...address, root } }
    return pendingPath(pending.address, 'json') === path ? pending : undefined
  })
}

export function readablePendingIn(root: string): Pending[] {
  return pendingEntriesIn(root).flatMap((path) => readPending(root, path) ?? [])
}

/** Up to format version 3, an entry had the golden's name in place of its address. */
function earlierAddress(name: string, call: CallIndex | undefined): object {
  const [, file, line, column] = /^(.*):(\d+):(\d+)$/s.exec(name) ?? []
  if (file === undefined) return { kind: 'golden-file', file: name }
  return { kind: 'inline-golden', file, line: Number(line), column: Number(column), call }
}

export function digestOrNull(content: Content | undefined): string | null {
  return content === undefined ? null : digestOf(content)
}

/** Without an `after`, `about` must have a refusal. */
export function savePending(
  { address, before, after }: Change,
  about: Omit<Pending, 'address' | 'base' | 'result'>,
): void {
  if (after !== undefined) writeState(address.root, pendingPath(address, 'new'), after)
  saveEntry({ ...about, address, base: digestOrNull(before), result: digestOrNull(after) })
}

function saveEntry(pending: Pending): void {
  // The root is left out, so that a checkout may be moved.
  const { root, ...address } = pending.address
  writeState(root, pendingPath(pending.address, 'json'), toJson({ ...pending, address }))
}

/** It has the golden's extension, so that a viewer knows an image for one. */
export function binaryOutputPath(address: Address): string {
  return pendingPath(address, 'output') + extname(address.file).replace(/^\.json$/, '')
}

/** Keeps the whole output of a failing check, and returns its path. */
export function saveOutput(address: Address, output: Content): string {
  const path = typeof output === 'string' ? pendingPath(address, 'output') : binaryOutputPath(address)
  writeState(address.root, path, output)
  return path
}

/** Keeps a golden's pending result, if it has one, from being accepted. */
export function blockPending(address: Address, refusal: string): void {
  const pending = readPending(address.root, pendingPath(address, 'json'))
  if (pending) saveEntry({ ...pending, refusal, result: null })
}

export function clearPending(address: Address): void {
  try {
    const paths = [...PENDING_FILES.map((kind) => pendingPath(address, kind)), binaryOutputPath(address)]
    for (const path of paths) rmSync(path, { force: true, recursive: true })
  } catch {
    // In a read-only checkout the result stays, and that must not fail a passing test.
  }
}
