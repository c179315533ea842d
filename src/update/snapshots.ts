// What gives Vitest's tagged snapshots the protection of a golden: a renamed test takes them over, and one that is
// removed is kept as a copy.

import { basename, dirname, join } from 'node:path'
import type { FormerGolden } from '../check/former-golden.js'
import { hasSnapshotTag } from '../language/snapshot-lines.js'
import { type Address, type Change, type EntryAddress, pathOf } from '../store/change.js'
import { filesBelow, portableRelative, readIfExists } from '../store/files.js'
import { directoryOf, isScriptName } from '../store/names.js'
import { likeliestFirst } from '../store/renames.js'
import { entriesIn, openSnapFile } from '../store/snap-file.js'
import { STATE_DIR, writeState } from '../store/state-directory.js'
import { Stores } from '../store/stores.js'
import { orUndefined } from '../support/errors.js'
import { getOrCreate } from '../support/multimap.js'
import { existsSync } from '../support/real-fs.js'
import { digestOf } from '../support/real-node.js'
import { safeLine } from '../support/safe-text.js'
import type { TestFile } from './request.js'

/** Without a test's variables, any plain name in brackets counts as a tag. */
export function mayHaveTag(text: string): boolean {
  return hasSnapshotTag(text, () => true)
}

/** Where that is false, a write that goes wrong can cost no hand edit. */
export function fileMayHaveTag(address: Address): boolean {
  return mayHaveTag(String(readIfExists(pathOf(address), address.file) ?? ''))
}

const storesByFile = new WeakMap<TestFile, Stores>()

/** Its `.snap` file is read once for each test file. Throws if that holds more than entries. */
export function linesAboveEntry(file: TestFile, address: EntryAddress): number | undefined {
  const stores = getOrCreate(storesByFile, file, () => new Stores((one) => file.shown(one.file)))
  return stores.of(address).linesAbove(address)
}

/** The full titles that a key may stand for. A hint is joined to the title as a suite is. */
export function titlesOfKey(key: string): string[] {
  const parts = key.replace(/ \d+$/, '').split(' > ')
  return parts.map((_, at) => parts.slice(0, at + 1).join(' > '))
}

const ownerlessByFile = new WeakMap<TestFile, (FormerGolden & { readonly key: string })[]>()

/** The tagged entries whose tests are gone, in this `.snap` file and in those beside it whose test files are gone. */
export function formerEntries(
  file: TestFile,
  wanted: EntryAddress,
  titles: () => ReadonlySet<string>,
): FormerGolden[] {
  const ownerless = getOrCreate(ownerlessByFile, file, () => {
    const [own, present] = [pathOf(wanted), titles()]
    const isLeftOver = (path: string): boolean => {
      const testFile = join(dirname(dirname(path)), basename(path, '.snap'))
      return basename(dirname(path)) === '__snapshots__' && isScriptName(testFile) && !existsSync(testFile)
    }
    const others = [...filesBelow(dirname(own), () => true)].filter(
      (path) => path.endsWith('.snap') && isLeftOver(path),
    )
    return [own, ...others.sort()].flatMap((path) => {
      const shown = file.shown(portableRelative(file.root, path))
      return (orUndefined(() => entriesIn(readIfExists(path, shown), shown)) ?? [])
        .filter(
          ({ key, text }) =>
            mayHaveTag(text) && !(path === own && titlesOfKey(key).some((title) => present.has(title))),
        )
        .map(({ key, text, line }) => {
          const origin = { name: `${shown} > ${safeLine(key)}`, file: shown, linesAbove: () => line - 1 }
          return { key, origin, sameTitle: false, read: () => text }
        })
    })
  })
  return likeliestFirst(ownerless, ({ key }) => key, wanted.key).map((one) => ({
    ...one,
    sameTitle: one.key === wanted.key,
  }))
}

/** Keeps a copy of an entry that is about to be removed. Returns what to tell the user, or throws. */
export function keepCopy(file: TestFile, { address, before }: Change<EntryAddress>): string {
  const copy = `${STATE_DIR}/deleted/${directoryOf(address.file)}.${digestOf(address.key).slice(0, 8)}.deleted`
  const entry = openSnapFile(undefined, copy).put([{ address, before: undefined, after: before }])
  writeState(file.root, join(file.root, copy), entry ?? '')
  return `${file.shown(address.file)}: removed the snapshot \`${safeLine(address.key)}\` with its tags, as no test uses it. A copy is in ${file.shown(copy)}`
}

export function keptAsShared(file: TestFile, { file: path, key }: EntryAddress): string {
  return `${file.shown(path)}: kept the snapshot \`${safeLine(key)}\` with its tags, as another project or test file may use it. If none does, delete it by hand.`
}
