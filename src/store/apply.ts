// The one place that writes a golden or a snapshot. Updates, `accept`, `review` and `learn` all end here.
import { cannotRecord, type GoldenError, orRefusal } from '../support/errors.js'
import { append } from '../support/multimap.js'
import { safeLine } from '../support/safe-text.js'
import { whyNotReplaceable, writeAtomically } from './atomic-write.js'
import {
  type Address,
  type Change,
  type Content,
  isLiteral,
  isSame,
  isSnapshot,
  nameOf,
  pathOf,
  placeOf,
} from './change.js'
import { FILE_CHANGED, readIfExists } from './files.js'
import { correctCase } from './letter-case.js'
import { withLock } from './lock.js'
import { fromWorkingDirectory, isWholeFile, type ShowFile, storeOf } from './stores.js'

export interface ApplyOptions {
  readonly show?: ShowFile | undefined
  /** Told what a file is about to hold. */
  readonly beforeSaving?: ((path: string, content: Content) => void) | undefined
}

/**
 * Writes each file once, and atomically. A change whose `before` is no longer at its address is refused, unless its
 * `after` is there already. Returns the changes that were refused, with the reasons. All others are on disk.
 */
export function apply(changes: readonly Change[], options: ApplyOptions = {}): Map<Change, GoldenError> {
  const byFile = new Map<string, Change[]>()
  for (const change of changes) append(byFile, pathOf(change.address), change)
  const refused = new Map<Change, GoldenError>()
  for (const [path, inFile] of byFile) {
    const { address } = inFile[0] as Change
    const file = (options.show ?? fromWorkingDirectory)(address)
    const write = (): void => writeFile(inFile, file, refused, options)
    // Other workers may be writing other goldens of the same file.
    const refusal = orRefusal(() => (isWholeFile(address) ? write() : withLock(path, file, write)))
    if (refusal) for (const change of inFile) refused.set(change, refused.get(change) ?? refusal)
  }
  return refused
}

/** Throws if the change is refused. */
export function applyOne(change: Change, options?: ApplyOptions): void {
  const refusal = apply([change], options).get(change)
  if (refusal) throw refusal
}

export function whyStale(address: Address): string {
  const what = address.kind === 'snap-entry' ? `snapshot \`${safeLine(address.key)}\`` : 'snapshot'
  return `the ${isSnapshot(address) ? what : 'golden'} has changed since the test ran. Run the test again`
}

function writeFile(
  changes: readonly Change[],
  file: string,
  refused: Map<Change, GoldenError>,
  { beforeSaving }: ApplyOptions,
): void {
  const first = (changes[0] as Change).address
  const path = pathOf(first)
  const bytes = readIfExists(path, file)
  const store = storeOf(first, bytes, file)
  const readOnly = whyNotReplaceable(path, isLiteral(first))
  const taken = new Map<string, Change>()
  for (const change of changes) {
    const { address, before, after } = change
    const key = isLiteral(address) ? String(address.call?.index) : nameOf(address, '')
    const refusal = orRefusal(() => {
      const stored = taken.has(key) ? taken.get(key)?.after : store.read(address)
      if (isSame(stored, after)) return
      const why = taken.has(key) || !isSame(stored, before) ? whyStale(address) : readOnly
      if (why) throw cannotRecord(why, placeOf(address, file))
      taken.set(key, change)
    })
    if (refusal) refused.set(change, refusal)
  }
  if (taken.size === 0) return

  const content = store.put([...taken.values()])
  if (content !== undefined) beforeSaving?.(path, content)
  // Parsing takes long enough for an editor to have saved the file.
  if (!isWholeFile(first) && !isSame(readIfExists(path, file), bytes))
    throw cannotRecord(FILE_CHANGED, { file })
  if (first.kind === 'golden-file') correctCase(path, first.root)
  writeAtomically(path, content, file)
}
