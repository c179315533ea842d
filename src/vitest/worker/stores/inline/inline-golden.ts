// One call that holds an inline golden, while its test file runs. The rows of a loop or of `test.each` may share the
// call, so a recording is only a proposal until the file has ended. See `file-end.ts` for what happens then.

import { resolve } from 'node:path'
import { checkStored } from '../../../../check/stored-golden.js'
import { isText } from '../../../../store/decode.js'
import { fixedStore, type GoldenStore } from '../../../../store/golden-store.js'
import {
  cannotRecord,
  findLiteral,
  inlineName,
  type LiteralAddress,
  type RunningCall,
} from '../../../../store/inline/find-literal.js'
import { goldenIn } from '../../../../store/inline/literal-text.js'
import { OWN_METHODS } from '../../../../store/inline/source-calls.js'
import { sourceAsLoaded } from '../../../../store/inline/source-file.js'
import { GoldenError, orRefusal } from '../../../../support/errors.js'
import { once } from '../../../../support/once.js'
import type { Origin } from '../../../../support/origin.js'
import { quote } from '../../../../support/safe-text.js'
import type { CallSite } from '../../../internals/source-maps.js'
import { failAfterwards, rootDir } from '../../../internals/worker-state.js'
import type { Test } from '../../attempt.js'
import { shownPath } from '../../project.js'
import { undoWrites } from '../../writes.js'
import type { CheckedOutput } from '../location.js'

export type TracedCall = RunningCall & Pick<CallSite, 'original'>

/** The outputs that one attempt at a test has checked against the golden. */
interface CheckedOutputs {
  readonly retry: number
  readonly passed: CheckedOutput[]
  /** Its last check, if that failed. A test may try again, as under `vi.waitFor`. */
  failed?: CheckedOutput | undefined
}

export class InlineGolden implements GoldenStore {
  readonly name: string
  /** The absolute path of its source. */
  readonly path: string
  readonly origin: Origin
  /** The golden as the running code has it. Undefined if the call has no literal yet. */
  readonly original: Buffer | undefined
  /** What the tests have recorded in its place. */
  proposal: Buffer | undefined
  /** What the last failure left for review. */
  pending: Buffer | undefined
  #conflict: GoldenError | undefined
  readonly #uses = new Map<Test, CheckedOutputs>()
  readonly #found = once(() => orRefusal(() => this.#findLiteral()))

  constructor(readonly call: TracedCall) {
    this.name = inlineName(call)
    this.path = resolve(rootDir(), call.file)
    this.original = call.golden === undefined ? undefined : Buffer.from(goldenIn(call.golden).text)
    const linesAbove = (): number | undefined => {
      const found = this.#found()
      return found instanceof GoldenError ? undefined : found.linesAbove()
    }
    this.origin = { name: shownPath(this.name), file: shownPath(call.file), linesAbove }
  }

  /** Undefined where the literal cannot be rewritten. */
  get literal(): LiteralAddress | undefined {
    const found = this.#found()
    return found instanceof GoldenError ? undefined : found.address
  }

  /** The tests that have checked against it, the latest first. */
  get tests(): Test[] {
    return [...this.#uses.keys()].reverse()
  }

  read(): Buffer | undefined {
    return this.proposal ?? this.original
  }

  write(content: string | Uint8Array): void {
    this.proposal = this.original?.equals(Buffer.from(content)) ? undefined : Buffer.from(content)
  }

  remove(): void {
    this.proposal = undefined
  }

  /** From now on, a new golden must fit this output too. */
  remember(task: Test, use: CheckedOutput, passed: boolean): void {
    const uses = this.#usesOf(task)
    uses.failed = passed ? undefined : use
    if (passed) uses.passed.push(use)
  }

  /** The first test, if any, whose output this content does not fit. */
  testAgainst(content: string | Buffer | undefined): Test | undefined {
    const fits = ({ actual, settings }: CheckedOutput): boolean =>
      orRefusal(() => checkStored(fixedStore(content), actual, settings).pass) === true
    for (const [task, { passed, failed }] of this.#uses)
      if (!passed.every(fits) || (failed && !fits(failed))) return task
    return undefined
  }

  /** Why the literal cannot be given this content. `asker` is the test that has made it from its latest output. */
  refusalOf(content: string | Buffer, asker?: Test): GoldenError | undefined {
    const found = this.#found()
    if (found instanceof GoldenError) return found
    if (typeof content !== 'string' && !isText(content))
      return this.refusal('the output is not text, and a literal cannot hold it. Use a golden file')
    if (asker) this.#usesOf(asker).failed = undefined
    const other = this.#conflict ? undefined : this.testAgainst(content)
    if (other) {
      const where = other === asker ? 'an earlier time round' : `the test ${quote(other.name)}`
      this.#conflict = this.refusal(
        `the rows that share this call need different goldens, as in ${where}. Pass what differs in vars, or give each row a golden file`,
      )
    }
    return this.#conflict
  }

  refusal(cause: string): GoldenError {
    return cannotRecord(cause, { file: this.origin.file, line: this.call.line })
  }

  /** Takes the proposal back. With a `reason`, the tests that recorded it fail. */
  withdraw(reason?: GoldenError): void {
    for (const task of this.tests) if (undoWrites(task, this.name) && reason) failAfterwards(task, reason)
  }

  #findLiteral(): ReturnType<typeof findLiteral> {
    const { file } = this.origin
    const original = this.call.original(OWN_METHODS)
    return findLiteral(original.source ?? sourceAsLoaded(this.path, file), this.call, file, original)
  }

  #usesOf(task: Test): CheckedOutputs {
    const retry = task.result?.retryCount ?? 0
    const known = this.#uses.get(task)
    const uses = known?.retry === retry ? known : { retry, passed: [] }
    this.#uses.set(task, uses)
    return uses
  }
}
