// An inline golden or a snapshot, while its test file runs. The rows of a loop or of `test.each` may share it, and its
// file holds others too. So a recording is held back until the test file has ended. See `file-end.ts`.

import type { FormerGolden } from '../check/former-golden.js'
import { fits } from '../check/stored.js'
import {
  type Address,
  type Change,
  type Content,
  isSnapshot,
  nameOf,
  placeOf,
  textOf,
} from '../store/change.js'
import { isText } from '../store/decode.js'
import { cannotRecord, GoldenError, orRefusal } from '../support/errors.js'
import { append, getOrCreate } from '../support/multimap.js'
import { once } from '../support/once.js'
import type { Origin } from '../support/origin.js'
import { quote } from '../support/safe-text.js'
import { takeBack } from './recordings.js'
import type { CheckRequest, GoldenLocation, RunningTest, TestFile } from './request.js'

/** A golden as the running code has it. */
export interface LoadedGolden {
  readonly address: Address
  /** Undefined if it is missing. */
  readonly stored: string | undefined
  /** Vitest's name for a snapshot. */
  readonly key?: string
  /** Looks for it in its file. Throws where `apply` could not write it. */
  find(): { readonly address: Address; readonly linesAbove: number | undefined }
  /** Whether Vitest may write it where `apply` cannot. */
  mayLeaveToVitest?(): boolean
  /** Tells Vitest of a recording. */
  tellVitest?(text: string): void
}

/** The outputs that one attempt at a test has checked against the golden. */
interface Outputs {
  /** Tells it from the next. A golden must fit all repeats of a test, and a snapshot the last, as in Vitest. */
  readonly round: unknown
  readonly passed: CheckRequest[]
  /** Its last check, if that failed. A test may try again, as under `vi.waitFor`. */
  failed?: CheckRequest | undefined
}

const heldByFile = new WeakMap<TestFile, Map<string, HeldGolden[]>>()

export function heldIn(file: TestFile): HeldGolden[] {
  return [...(heldByFile.get(file)?.values() ?? [])].flat()
}

export function locateHeld(
  test: RunningTest,
  loaded: LoadedGolden,
  formerGoldens: () => FormerGolden[] = () => [],
): GoldenLocation {
  const { address } = loaded
  const held = getOrCreate(heldByFile, test.file, () => new Map())
  // A call in a wrapper has a golden for each text that is passed to it.
  const known = held.get(nameOf(address))?.find((one: HeldGolden) => one.loaded.stored === loaded.stored)
  const golden: HeldGolden = known ?? new HeldGolden(test.file, loaded)
  if (!known) append(held, nameOf(address), golden)
  return {
    address,
    origin: golden.origin,
    isShared: true,
    read: () => golden.recorded ?? loaded.stored,
    put: ({ after }) => {
      golden.recorded = after === undefined || after === loaded.stored ? undefined : textOf(after)
    },
    claim: (request) => golden.claim(request),
    fullAddress: () => golden.fullAddress(),
    formerGoldens,
    refusalOf(content): GoldenError | undefined {
      const refusal = golden.refusalOf(content, test)
      if (refusal) {
        // The test that asks is failed by its own check.
        takeBack(test, address)
        golden.withdraw(refusal)
      }
      return refusal
    },
    notePending(content): void {
      golden.pending = content === undefined ? undefined : textOf(content)
    },
  }
}

export class HeldGolden {
  readonly origin: Origin
  /** What the tests have recorded in its place. */
  recorded: string | undefined
  /** What the last failure left for review. */
  pending: string | undefined
  /** Set when its test file ends, if Vitest is to write it. */
  isLeftToVitest = false
  #conflict: GoldenError | undefined
  readonly #outputs = new Map<RunningTest, Outputs>()
  readonly #found = once(() => orRefusal(() => this.loaded.find()))

  constructor(
    testFile: TestFile,
    readonly loaded: LoadedGolden,
  ) {
    const { address, key } = loaded
    const file = testFile.shown(address.file)
    const linesAbove = (): number | undefined => {
      const found = this.#found()
      return found instanceof GoldenError ? undefined : found.linesAbove
    }
    this.origin = {
      name: key ? `the snapshot \`${key}\`` : nameOf(address, file),
      file,
      linesAbove,
      ...(key && { key }),
    }
  }

  fullAddress(): Address | GoldenError {
    const found = this.#found()
    return found instanceof GoldenError ? found : found.address
  }

  /** Undefined where `apply` cannot write the golden. */
  changeTo(after: string | undefined): Change | undefined {
    const address = this.fullAddress()
    return address instanceof GoldenError ? undefined : { address, before: this.loaded.stored, after }
  }

  /** The tests that have checked against it, the latest first. */
  get tests(): RunningTest[] {
    return [...this.#outputs.keys()].reverse()
  }

  /** Once the result has been called with the verdict, a new text must fit this output too. */
  claim(request: CheckRequest): (passed: boolean) => void {
    const round = request.settings.isSnapshot ? request.attempt : request.test.retries
    const known = this.#outputs.get(request.test)
    const outputs: Outputs = known && known.round === round ? known : { round, passed: [] }
    this.#outputs.set(request.test, outputs)
    return (passed) => {
      outputs.failed = passed ? undefined : request
      if (passed) outputs.passed.push(request)
    }
  }

  /** The first test, if any, whose output this content does not fit. */
  testAgainst(content: Content | undefined): RunningTest | undefined {
    for (const [test, { passed, failed }] of this.#outputs)
      if (![...passed, ...(failed ? [failed] : [])].every((request) => fits(content, request))) return test
    return undefined
  }

  /** Why it cannot be given this content. `asker` is the test that has made that from its latest output. */
  refusalOf(content: Content, asker?: RunningTest): GoldenError | undefined {
    const found = this.#found()
    if (found instanceof GoldenError && !this.loaded.mayLeaveToVitest?.()) return found
    if (typeof content !== 'string' && !isText(content))
      return this.refusal('the output is not text, and a literal cannot hold it. Use a golden file')
    const own = asker && this.#outputs.get(asker)
    if (own) own.failed = undefined
    const other = this.#conflict ? undefined : this.testAgainst(content)
    if (other) {
      const where = other === asker ? 'an earlier time round' : `the test ${quote(other.title)}`
      this.#conflict = this.refusal(
        isSnapshot(this.loaded.address)
          ? `the checks that share this snapshot need different texts, as in ${where}. Give each its own, as toMatchSnapshot() does`
          : `the rows that share this call need different goldens, as in ${where}. Pass what differs in vars, or give each row a golden file`,
      )
    }
    return this.#conflict
  }

  refusal(cause: string): GoldenError {
    return cannotRecord(cause, placeOf(this.loaded.address, this.origin.file))
  }

  /** Takes the recording back. With a `reason`, the tests that made it fail. */
  withdraw(reason?: GoldenError): void {
    for (const test of this.tests)
      if (takeBack(test, this.loaded.address) && reason) test.failAfterwards(reason)
  }
}
