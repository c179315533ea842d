import { asPrinted } from '../../../check/actual.js'
import { combine, OPTIONS, type Options, validate, wholeNumber } from '../../../check/options.js'
import type { Pattern } from '../../../check/pattern-interface.js'
import type { MutableRule } from '../../../language/context.js'
import { type Content, pathOf, placeOf } from '../../../store/change.js'
import { decodeGolden } from '../../../store/decode.js'
import type { RunningCall } from '../../../store/inline/find-literal.js'
import { checkNamePart } from '../../../store/names.js'
import { GoldenError } from '../../../support/errors.js'
import { toJson } from '../../../support/real-json.js'
import { now, sleep } from '../../../support/real-node.js'
import { warn, warnOfExtra } from '../../../support/warnings.js'
import { type CapturedStream, ExpectationHistory } from '../../../update/expectation-history.js'
import { locateFile } from '../../../update/golden-file.js'
import { locateInlineGolden } from '../../../update/literals.js'
import type { GoldenLocation, OutputSource } from '../../../update/request.js'
import { wouldPass } from '../../../update/run-check.js'
import { noteUsage } from '../../../update/usage.js'
import { callSiteBelow } from '../../internals/call-site.js'
import { countAssertion } from '../../internals/worker-state.js'
import { EXPECTATION_OPTIONS, type ExpectationOptions } from '../../options.js'
import { type Attempt, refuseLeftover } from '../attempts/attempt.js'
import { GoldenMismatch, throwingFrom } from '../attempts/failures.js'
import { checkInTest, warnOfGolden } from '../check-in-test.js'
import { projectOptions } from '../project.js'
import { runningTestOf } from '../running-test.js'
import type { Expectation, MatchResult } from './expectation.js'
import { inlineCall } from './inline-call.js'
import { type Asked, requestFor } from './request.js'

const DEFAULT_TIMEOUT = 1000
const POLL_INTERVAL = 10
const NOTHING_CAPTURED =
  'Nothing was captured. For a child process or pino, ask for the captureFd fixture too.'

/** Registered, so that the matchers know an expectation made by another copy of this module. */
export const CHECK: unique symbol = Symbol.for('vitest-golden.check')

export class GoldenExpectation implements Expectation {
  readonly #attempt: Attempt
  readonly #name: string
  readonly #stream: CapturedStream | undefined
  #options: Options & ExpectationOptions = projectOptions()
  #suffix: string | undefined
  #call: RunningCall | undefined
  readonly #history = new ExpectationHistory()

  constructor(attempt: Attempt, name: string, stream?: CapturedStream, call?: RunningCall) {
    this.#attempt = attempt
    this.#name = checkNamePart(name, 'golden')
    this.#stream = stream
    this.#call = call
  }

  match(...given: [actual?: unknown]): MatchResult {
    countAssertion(this.#attempt.task)
    warnOfExtra('match', given.slice(1), 'Give each text a golden of its own.')
    const check = (): MatchResult => ({
      captures: given.length > 0 ? this[CHECK](given[0]) : this.#matchStreamSoFar(),
    })
    return throwingFrom(this.match, check)
  }

  async eventually(options: { timeout?: number | undefined } = {}): Promise<MatchResult> {
    const { timeout = DEFAULT_TIMEOUT } = validate(options, { timeout: wholeNumber(0) }, 'eventually()')
    const stream = this.#requireStream()
    countAssertion(this.#attempt.task)
    // What an earlier check has just recorded fits at once, though more output may be on its way.
    const waitsForAll = this.#history.matched && this.updating
    this.#history.waiting++
    const deadline = now() + timeout
    for (let seen = -1; now() < deadline; await sleep(POLL_INTERVAL)) {
      // The test did not await this, or timed out. Either way it has failed already.
      if (this.#attempt.ended) return { captures: {} }
      const bytes = stream.bytes()
      if (!waitsForAll && bytes.length !== seen && this.#wouldPass(bytes)) break
      seen = bytes.length
    }
    this.#history.waiting--
    return {
      captures: this.#attempt.ended ? {} : throwingFrom(this.eventually, () => this.#matchStreamSoFar()),
    }
  }

  /** Called at the end of a passing test, before any of its goldens is checked. A throw fails it. */
  finish(): Promise<void> | undefined {
    return undefined
  }

  /** Called at the end of a passing test: checks the stream, unless the test has done so itself. */
  matchIfUnmatched(caller: () => void): void {
    if (!this.#history.matched && this.#history.waiting === 0) throwingFrom(caller, () => this.#matchStream())
  }

  /** Warns of what a test that has passed left unchecked. */
  review(): void {
    const unchecked = this.#history.whatIsUnchecked(this.#stream, (bytes) => this.#wouldPass(bytes))
    if (unchecked) warnOfGolden(this.#attempt, this.#locate(), [unchecked], this.#options.strict)
  }

  /** `more` are options for this check alone. */
  [CHECK](
    actual: unknown,
    source: OutputSource = 'given',
    more?: Options & ExpectationOptions,
  ): Record<string, string> {
    const attempt = this.#attempt
    refuseLeftover(attempt)
    if (attempt.ended) {
      throw new GoldenError(
        `The test ${toJson(attempt.task.name)} ended before this check ran. Await the work that calls it.`,
      )
    }
    const own = this.#options
    if (more) this.#options = combine(own, more)
    try {
      return this.#history.during(() => {
        const outcome = checkInTest(attempt, requestFor(this.ask(actual, source)))
        if (outcome.kind === 'failed') throw new GoldenMismatch(outcome.message)
        return outcome.accepted.captures
      })
    } finally {
      this.#options = own
    }
  }

  edit(callback: (golden: string) => string, ...extra: unknown[]): this {
    warnOfExtra('edit', extra)
    return this.#add({ edit: [callback] }, 'edit')
  }

  vars(variables: Readonly<Record<string, unknown>>, ...extra: unknown[]): this {
    warnOfExtra('vars', extra)
    return this.#add({ vars: variables }, 'vars')
  }

  mutable(...rules: MutableRule[]): this {
    return this.#add({ mutable: rules }, 'mutable')
  }

  onStore(callback: (golden: string) => string, ...extra: unknown[]): this {
    warnOfExtra('onStore', extra)
    return this.#add({ onStore: [callback] }, 'onStore')
  }

  dropHead(lines: number): this {
    return this.#add({ dropHead: lines ?? Number.NaN }, 'dropHead')
  }

  dropTail(lines: number): this {
    return this.#add({ dropTail: lines ?? Number.NaN }, 'dropTail')
  }

  using(...patterns: Pattern[]): this {
    return this.#add({ using: patterns }, 'using')
  }

  suffix(text: string = process.platform): this {
    this.#suffix = checkNamePart(text, 'suffix')
    this.#history.modified('suffix')
    return this
  }

  inline(golden?: string, ...extra: unknown[]): this {
    warnOfExtra('inline', extra)
    if (this.#call && !this.#history.matched)
      warn('inline() was called twice with no match() between, so its first golden is unchecked. Keep one.')
    this.#call = inlineCall(callSiteBelow(this.inline), 'inline', false, golden)
    // The check before was of another golden, so this one is still to come.
    this.#history.matched = false
    return this
  }

  options(options: ExpectationOptions): this {
    this.#options = combine(this.#options, validate(options, EXPECTATION_OPTIONS, 'options()'))
    this.#history.modified('options')
    return this
  }

  get path(): string {
    this.#history.read = true
    return pathOf(this.#locate().address)
  }

  get content(): string | undefined {
    this.#history.read = true
    const { read, origin } = this.#locate()
    const stored = read()
    return stored === undefined ? undefined : decodeGolden(stored, origin.name)
  }

  get updating(): boolean {
    const test = runningTestOf(this.#attempt.task)
    return test.file.update === 'all' && !test.distrust()
  }

  protected get currentOptions(): Options & ExpectationOptions {
    return this.#options
  }

  protected get stored(): Content | undefined {
    return this.#locate().read()
  }

  /** The test need not match this expectation. */
  protected excuse(): void {
    this.#history.read = true
  }

  #add(options: Options, method: string): this {
    this.#options = combine(this.#options, validate(options, OPTIONS, `${method}()`))
    this.#history.modified(method)
    return this
  }

  /** Also marks the golden as used, so that it is no orphan even if the test only reads its path. */
  #locate(): GoldenLocation {
    const test = runningTestOf(this.#attempt.task)
    if (this.#call && this.#suffix !== undefined)
      throw new GoldenError(
        'suffix() names a file, and an inline golden has none. Use << if platform == "win32" >> in it, or a golden file.',
        placeOf(this.#call.address),
      )
    const inFile = (): GoldenLocation => locateFile(test, this.#name, this.#suffix, this.#options)
    const location = this.#call
      ? locateInlineGolden(test, this.#call, this.#call.method === 'inline' ? inFile : undefined)
      : inFile()
    noteUsage(test.meta, location)
    return location
  }

  protected ask(actual: unknown, source: OutputSource): Asked {
    return {
      attempt: this.#attempt,
      location: this.#locate(),
      options: this.#options,
      actual,
      source,
      isStream: this.#stream !== undefined,
    }
  }

  #wouldPass(bytes: Uint8Array): boolean {
    return wouldPass(requestFor(this.ask(asPrinted(bytes), 'given')))
  }

  #requireStream(): CapturedStream {
    if (this.#stream) return this.#stream
    throw new GoldenError(`golden(${toJson(this.#name)}) captures no stream. Pass match() the text to check.`)
  }

  /** Returns the captures if the check of the whole can wait for the test's end. */
  protected matchSoFar(_bytes: Uint8Array): Record<string, string> | undefined {
    return undefined
  }

  #matchStreamSoFar(): Record<string, string> {
    const stream = this.#requireStream()
    const captures = this.#attempt.ended
      ? undefined
      : this.#history.during(() => this.matchSoFar(stream.bytes()))
    if (captures) this.#history.matched = false
    return captures ?? this.#matchStream()
  }

  #matchStream(): Record<string, string> {
    const stream = this.#requireStream()
    const bytes = this.#history.during(() => stream.bytes())
    this.#history.checkedLength = bytes.length
    try {
      return this[CHECK](asPrinted(bytes), this.#name === 'out' ? 'out' : 'err')
    } catch (error) {
      if (!(error instanceof GoldenMismatch)) throw error
      stream.reported()
      if (bytes.length === 0 && this.#name !== 'transcript') error.message += `\n${NOTHING_CAPTURED}`
      throw error
    }
  }
}
