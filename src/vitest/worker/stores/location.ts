// What a check needs of the place where its golden is kept. `file.ts` and `inline/` each make a GoldenLocation, and a
// new kind of store goes beside them. The rest of the worker does not ask which kind it has.

import { startingFromFormerGolden } from '../../../check/former-golden.js'
import type { Settings } from '../../../check/settings.js'
import type { Failure } from '../../../check/stored-golden.js'
import { portableRelative } from '../../../store/files.js'
import type { GoldenStore } from '../../../store/golden-store.js'
import type { LiteralAddress } from '../../../store/inline/find-literal.js'
import { stemsOf, type TitledTask } from '../../../store/names.js'
import type { GoldenOwner } from '../../../store/owners.js'
import type { Candidate } from '../../../store/renames.js'
import type { GoldenError } from '../../../support/errors.js'
import { getOrCreate } from '../../../support/multimap.js'
import { rootDir } from '../../internals/worker-state.js'
import type { Test } from '../attempt.js'

/** Where an output comes from. `'polled'`: from `expect.poll`, which checks one value after another. */
export type OutputSource = 'given' | 'polled' | 'out' | 'err'

/** One output that is checked against a golden. */
export interface CheckedOutput {
  readonly actual: string | Buffer
  readonly settings: Settings
  readonly source: OutputSource
}

/** Where one of a test's goldens is kept, and what may be done with it. */
export interface GoldenLocation extends GoldenOwner {
  /** The golden's path from the root, or for an inline golden the position of its call. */
  readonly name: string
  /** The absolute path of the file that holds it. */
  readonly path: string
  readonly store: GoldenStore
  /** Whether the rows of a loop or of `test.each` may share the golden. */
  readonly isShared: boolean
  /** Throws if this output may not use the golden. Call the result with the check's verdict. */
  claim(use: CheckedOutput): (passed: boolean) => void
  /** Goldens that this one may have been before a rename, the likeliest first. */
  formerGoldens(): Candidate[]
  /** Why the golden cannot be given this content. */
  refusalOf(content: string | Buffer): GoldenError | undefined
  /** A warning about creating a golden here, such as that git ignores the file. */
  warningOfNew?(): string | undefined
  /** How another process finds the golden, where its name is not enough. */
  literal?(): LiteralAddress | undefined
  /** Called with what a failed check has left for review. */
  notePending?(content: string | Buffer | undefined): void
}

/** Where the golden is missing, a recording starts from the one that the test had under an earlier name. */
export function withFormerGolden(
  failure: Failure,
  location: GoldenLocation,
  { actual, settings }: CheckedOutput,
): Failure {
  return failure.stored
    ? failure
    : startingFromFormerGolden(failure, location.formerGoldens(), actual, settings)
}

interface NamesInFile {
  readonly testFile: string
  readonly stems: Map<TitledTask, string>
}

const namesByFile = new WeakMap<object, NamesInFile>()

/** A test file's path from the root, and the names that its suites and tests give their goldens. */
export function namesIn(file: Test['file']): NamesInFile {
  return getOrCreate(namesByFile, file, () => ({
    testFile: portableRelative(rootDir(), file.filepath),
    stems: stemsOf(file.tasks),
  }))
}

export function ownerOf(task: Test): GoldenOwner {
  const { testFile, stems } = namesIn(task.file)
  return { testFile, stem: stems.get(task) as string }
}

export function suitesOf(task: Test): string[] {
  const titles: string[] = []
  for (let suite = task.suite; suite && suite !== task.file; suite = suite.suite) titles.unshift(suite.name)
  return titles
}
