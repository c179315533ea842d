// A renamed test or test file leaves its golden under the old name. This finds the files that may be that golden.

import { join, resolve } from 'node:path'
import { existsSync } from '../support/real-fs.js'
import { filesBelow, portableRelative } from './files.js'
import { directoryOf, isScriptName, testFileOf } from './names.js'
import { type GoldenOwner, ownerByName } from './owners.js'

export interface OwnerlessGolden extends GoldenOwner {
  readonly name: string
  readonly path: string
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

/** The candidates whose titles share most words with the wanted one, and those first. */
export function likeliestFirst<Candidate>(
  candidates: readonly Candidate[],
  titleOf: (candidate: Candidate) => string,
  wanted: string,
): Candidate[] {
  const wordsOf = (title: string): string[] => title.split(/[-/ >]+/)
  const words = new Set(wordsOf(wanted))
  return candidates
    .map((candidate) => {
      const own = wordsOf(titleOf(candidate))
      return { candidate, shared: own.filter((word) => words.has(word)).length / (own.length + words.size) }
    })
    .sort((a, b) => b.shared - a.shared)
    .slice(0, MAX_CANDIDATES)
    .map(({ candidate }) => candidate)
}
