// An orphan is a golden whose test is gone, or passed without it. An update deletes it, so both must be certain.

import { basename, dirname, join, resolve } from 'node:path'
import fs from 'fs-extra'
import { PARTIAL_FILE } from '../store/atomic-write.js'
import { filesBelow, isInside, mentions, portableRelative, resolvePath } from '../store/files.js'
import { foldCase } from '../store/names.js'
import { type GoldenOwner, isStream, ownerByName } from '../store/owners.js'
import { createStateDirectory, STATE_DIR } from '../store/state-directory.js'
import { GoldenError, messageOf } from '../support/errors.js'
import type { Ledger } from './ledger.js'

/** `'unknown'`: the run did not show whether the test still needs its files. */
export type OwnerStatus = 'gone' | 'passed' | 'unknown'

export interface Evidence {
  readonly root: string
  readonly directory: string
  /** The files that this run's tests used, with their links resolved. */
  readonly used: ReadonlySet<string>
  readonly ledger: Ledger
  /** Whether goldens have their default names, so that a name says whose a file is. */
  readonly defaultNames: boolean
  statusOf(owner: GoldenOwner): OwnerStatus
}

export interface Orphans {
  readonly proven: string[]
  /** Named like goldens of tests that are gone, but nothing shows that they are goldens. */
  readonly doubtful: string[]
  /** Left by writes that were killed. */
  readonly partial: string[]
}

const BACKUP = /(?:~|\.(?:bak|orig|rej|swp|tmp|new|old))$/
const PROSE = /^(?:readme|notes?|license|todo)\b|\.md$/i
const STALE_MS = 60_000

export function findOrphans({ root, directory, used, ledger, defaultNames, statusOf }: Evidence): Orphans {
  const orphans: Orphans = { proven: [], doubtful: [], partial: [] }
  const files = [...filesBelow(directory)].sort()
  const unused = files.filter((path) => !used.has(path) && !used.has(resolvePath(path) ?? path))
  const named = (path: string): ReturnType<typeof ownerByName> =>
    defaultNames ? ownerByName(portableRelative(directory, path)) : undefined
  const key = ({ testFile, stem }: GoldenOwner): string => foldCase(`${testFile}/${stem}`)
  const withStreams = new Set(
    unused
      .flatMap((path) => named(path) ?? [])
      .filter(({ name }) => isStream(name))
      .map(key),
  )

  for (const path of unused) {
    const known = ledger.get(portableRelative(root, path))
    const owner = named(path)
    if (PARTIAL_FILE.test(basename(path))) {
      if (Date.now() - (fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()) > STALE_MS)
        orphans.partial.push(path)
    } else if (known) {
      if (known.every((user) => statusOf(user) !== 'unknown')) orphans.proven.push(path)
    } else if (owner && statusOf(owner) !== 'unknown') {
      if (isStream(owner.name)) orphans.proven.push(path)
      else if (BACKUP.test(path)) continue
      else if (PROSE.test(basename(path))) {
        if (!fs.pathExistsSync(resolve(root, owner.testFile))) orphans.doubtful.push(path)
      }
      // A test file that mentions the golden directory may keep files of its own there.
      else if (mentions(resolve(root, owner.testFile), basename(directory))) continue
      else if (statusOf(owner) === 'passed' || withStreams.has(key(owner))) orphans.proven.push(path)
      else orphans.doubtful.push(path)
    }
  }
  return orphans
}

/** Moves the file to the state directory, as git may never have seen it, and removes directories left empty. */
export function deleteOrphan(path: string, directory: string, root: string): void {
  const file = portableRelative(root, path)
  try {
    createStateDirectory(root)
    if (PARTIAL_FILE.test(basename(path))) fs.removeSync(path)
    else fs.moveSync(path, join(root, STATE_DIR, 'deleted', `${file}.deleted`), { overwrite: true })
    for (let above = dirname(path); isInside(directory, above); above = dirname(above)) {
      if (fs.readdirSync(above).length > 0) return
      fs.rmdirSync(above)
    }
  } catch (cause) {
    // Another shard may have been there first.
    if (!fs.pathExistsSync(path)) return
    const message = `cannot delete the file (${messageOf(cause)}). Check that its directory is writable.`
    throw new GoldenError(message, { file }, { cause })
  }
}
