// One check that a test asks for. These interfaces are all that this folder knows of the test runner.

import type { FormerGolden } from '../check/former-golden.js'
import type { Subject } from '../check/stored.js'
import type { Address, Change, Content } from '../store/change.js'
import type { GoldenOwner } from '../store/owners.js'
import type { GoldenError } from '../support/errors.js'
import type { Origin } from '../support/origin.js'
import type { UpdateMode } from './decide.js'
import type { Learning } from './usage.js'

/** A test file while it runs. */
export interface TestFile {
  readonly root: string
  /** Its path from the root. */
  readonly path: string
  /** The stems of all its suites and tests. */
  readonly stems: ReadonlySet<string>
  /** The absolute path of its `.snap` file. */
  readonly snapPath: string
  readonly update: UpdateMode
  /** `--update=new`: a missing golden is recorded although this is no full update. */
  readonly writesNew: boolean
  readonly learning: Learning | undefined
  /** Under `--run`: a mismatch does not end its test, so that all are found at once. */
  readonly findsAll: boolean
  readonly hasPlugin: boolean
  readonly isWatched: boolean
  /** Plain data that reaches the plugin when the file has ended. */
  readonly meta: object
  /** Spells a path from the root for a message. */
  shown(path: string): string
  fail(error: GoldenError): void
}

/** A test, over all its attempts. */
export interface RunningTest extends GoldenOwner {
  readonly file: TestFile
  readonly suites: readonly string[]
  readonly title: string
  readonly line: number | undefined
  readonly meta: object
  /** How many attempts have failed before this one. */
  readonly retries: number
  /** Why its output cannot be trusted to make a golden, as when it has already failed. */
  distrust(): string | undefined
  /** Whether the check is made by something that tries again until it passes. */
  isInsideWaitFor(): boolean
  /** Fails the test after its end. Returns false if it had not passed. */
  failAfterwards(error: GoldenError): boolean
}

/** Where one of a test's goldens is kept, and what may be done with it. */
export interface GoldenLocation {
  readonly address: Address
  readonly suffix?: string | undefined
  readonly origin: Origin
  /** Whether the rows of a loop or of `test.each` may share the golden. */
  readonly isShared: boolean
  /** The text that a check sees, with what the tests have recorded so far. */
  read(maxBytes?: number): Content | undefined
  /** Takes a recording, or takes one back. */
  put(change: Change): void
  /** Throws if this output may not use the golden. Call the result with the check's verdict. */
  claim(request: CheckRequest): (passed: boolean) => void
  /** The address with all that `apply` needs, or why there is none. */
  fullAddress(): Address | GoldenError
  /** Why the golden cannot be given this content. */
  refusalOf(content: Content): GoldenError | undefined
  /** Goldens that this one may have been before a rename, the likeliest first. */
  formerGoldens(): FormerGolden[]
  /** A warning about creating a golden here, such as that git ignores the file. */
  warningOfNew?(): string | undefined
  /** Called with what a failed check has left for review. */
  notePending?(content: Content | undefined): void
}

/** Where an output comes from. `'polled'`: from `expect.poll`, which checks one value after another. */
export type OutputSource = 'given' | 'polled' | 'out' | 'err'

export interface CheckRequest extends Subject {
  readonly test: RunningTest
  /** The same object for all checks of one attempt at the test. */
  readonly attempt: object
  readonly location: GoldenLocation
  readonly source: OutputSource
  /** Whether a missing golden is recorded in a plain run, outside CI. */
  readonly recordMissing: boolean
  /** What could be wrong with a recording of this content, for reasons that only the caller knows. */
  doubts?(content: Content): string[]
}

export function distrustOf({ test, source }: Pick<CheckRequest, 'test' | 'source'>): string | undefined {
  const polled =
    'expect.poll cannot record, as it does not know which value is the last. Wait first, then match.'
  return test.distrust() ?? (source === 'polled' ? polled : undefined)
}
