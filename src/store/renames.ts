// A renamed test or test file leaves its golden under the old name. This finds the files that may be that golden.

import { join, resolve } from 'node:path'
import { existsSync } from '../support/real-fs.js'
import { filesBelow, portableRelative } from './files.js'
import { directoryOf, isScriptName, testFileOf, withoutHashes } from './names.js'
import { ownerByName } from './owners.js'

interface NameParts {
  readonly stem: string
  readonly suffix?: string | undefined
  readonly name: string
}

export interface OwnerlessGolden extends NameParts {
  readonly path: string
}

export interface Candidate {
  readonly path: string
  readonly sameTitle: boolean
}

/** Each candidate has to be read and checked against the output, so only the likeliest are tried. */
const MAX_CANDIDATES = 30

/** The goldens of this test file that have none of its `stems`, and those of test files that are gone. */
export function ownerlessGoldens(
  root: string,
  directory: string,
  testFile: string,
  stems: ReadonlySet<string>,
): OwnerlessGolden[] {
  const own = join(directory, directoryOf(testFile))
  const hasOwner = (path: string): boolean =>
    path !== own &&
    isScriptName(path) &&
    existsSync(resolve(root, testFileOf(portableRelative(directory, path))))
  return [...filesBelow(directory, hasOwner)].sort().flatMap((path) => {
    const owner = ownerByName(portableRelative(directory, path))
    const ownerless =
      owner && (owner.testFile === testFile ? !stems.has(owner.stem) : isScriptName(owner.testFile))
    return ownerless ? { ...owner, path } : []
  })
}

/** The goldens with the name and suffix of `wanted`, those whose titles share most words with it first. */
export function likeliestFirst(ownerless: readonly OwnerlessGolden[], wanted: NameParts): Candidate[] {
  const words = new Set(wanted.stem.split(/[-/]/))
  return ownerless
    .filter(({ name, suffix }) => name === wanted.name && suffix === wanted.suffix)
    .map(({ path, stem }) => {
      const own = stem.split(/[-/]/)
      return { path, stem, shared: own.filter((word) => words.has(word)).length / (own.length + words.size) }
    })
    .sort((a, b) => b.shared - a.shared)
    .slice(0, MAX_CANDIDATES)
    .map(({ path, stem }) => ({ path, sameTitle: withoutHashes(stem) === withoutHashes(wanted.stem) }))
}
