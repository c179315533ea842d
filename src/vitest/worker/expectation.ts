import { asPrinted } from '../../check/actual.js'
import { combine, OPTIONS, type Options, validate } from '../../check/options.js'
import type { Pattern } from '../../check/pattern-interface.js'
import type { MutableRule } from '../../language/context.js'
import { decodeGolden } from '../../store/decode.js'
import { checkNamePart } from '../../store/names.js'
import { GoldenError } from '../../support/errors.js'
import { countAssertion, updateMode } from '../internals/worker-state.js'
import { noteUsage } from '../messages.js'
import { EXPECTATION_OPTIONS, type ExpectationOptions } from '../options.js'
import type { CapturedStream } from './capture-fixtures.js'
import { type Location, locate } from './locate-golden.js'
import { projectOptions } from './project.js'
import { GoldenMismatch, runCheck, whyNotRecorded } from './run-check.js'
import { type Attempt, refuseLeftover } from './running-test.js'

export interface MatchResult {
  /** The text of each captured span, such as `job` in `<< job:uuid >>`. */
  readonly captures: Record<string, string>
}

/** One golden of one test. Modifiers change it and return it, so they work chained or one by one. */
export interface Expectation {
  /**
   * Checks `actual`, or all that the stream has captured so far. Throws on a mismatch; records under
   * `--update`.
   */
  match(actual?: unknown): MatchResult
  /** Changes the golden's text before the check. The file stays as it is. */
  edit(callback: (golden: string) => string): this
  /** Template variables. Recording writes their values back as tags. */
  vars(variables: Readonly<Record<string, unknown>>): this
  /** What may change from run to run: a RegExp, a span's name, or `{ name: RegExp }`. */
  mutable(...rules: MutableRule[]): this
  /** Changes the text of a recording before it is written. */
  onStore(callback: (golden: string) => string): this
  /** Records the first lines as `<< @skip >>`. */
  dropHead(lines: number): this
  /** Records the last lines as `<< @skip >>`. */
  dropTail(lines: number): this
  /** Tolerates the patterns' optional lines, and enforces their other rules. */
  using(...patterns: Pattern[]): this
  /** Uses `<test>@<text>.out`. The text is the platform's name by default. */
  suffix(text?: string): this
  options(options: ExpectationOptions): this
  /** The golden's absolute path. */
  readonly path: string
  /** The golden's text as it is stored; undefined if it is missing. */
  readonly content: string | undefined
  /** Whether a mismatch would be recorded. */
  readonly updating: boolean
}

const NOTHING_CAPTURED =
  'Nothing was captured. For a child process or pino, ask for the captureFd fixture too.'

/** Registered, so that the matchers know an expectation made by another copy of this module. */
export const CHECK: unique symbol = Symbol.for('vitest-golden.check')

export class FileExpectation implements Expectation {
  readonly #attempt: Attempt
  readonly #name: string
  readonly #stream: CapturedStream | undefined
  #options: Options & ExpectationOptions = projectOptions()
  #suffix: string | undefined
  #matched = false

  constructor(attempt: Attempt, name: string, stream?: CapturedStream) {
    this.#attempt = attempt
    this.#name = checkNamePart(name, 'golden')
    this.#stream = stream
  }

  match(...given: [actual?: unknown]): MatchResult {
    countAssertion(this.#attempt.task)
    const check = (): MatchResult => ({
      captures: given.length > 0 ? this[CHECK](given[0]) : this.#matchStream(),
    })
    return throwingFrom(this.match, check)
  }

  /** What the end of a passing test does with a stream's expectation. */
  matchIfUnmatched(caller: () => void): void {
    if (!this.#matched) throwingFrom(caller, () => this.#matchStream())
  }

  [CHECK](actual: unknown, polling = false): Record<string, string> {
    const attempt = this.#attempt
    this.#matched = true
    refuseLeftover(attempt)
    if (attempt.ended) {
      throw new GoldenError(
        `The test ${JSON.stringify(attempt.task.name)} ended before this check ran. Await the work that calls it.`,
      )
    }
    return runCheck({ attempt, location: this.#locate(), options: this.#options, actual, polling })
  }

  edit(callback: (golden: string) => string): this {
    return this.#add({ edit: [callback] }, 'edit')
  }

  vars(variables: Readonly<Record<string, unknown>>): this {
    return this.#add({ vars: variables }, 'vars')
  }

  mutable(...rules: MutableRule[]): this {
    return this.#add({ mutable: rules }, 'mutable')
  }

  onStore(callback: (golden: string) => string): this {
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
    return this
  }

  options(options: ExpectationOptions): this {
    this.#options = combine(this.#options, validate(options, EXPECTATION_OPTIONS, 'options()'))
    return this
  }

  get path(): string {
    return this.#locate().path
  }

  get content(): string | undefined {
    const { store, file } = this.#locate()
    const bytes = store.read()
    return bytes && decodeGolden(bytes, file)
  }

  get updating(): boolean {
    return updateMode() === 'all' && !whyNotRecorded({ attempt: this.#attempt, polling: false })
  }

  #add(options: Options, method: string): this {
    this.#options = combine(this.#options, validate(options, OPTIONS, `${method}()`))
    return this
  }

  /** A golden that a test has so much as located is in use, and no orphan. */
  #locate(): Location {
    const location = locate(this.#attempt.task, this.#name, this.#suffix, this.#options)
    noteUsage(this.#attempt.task.meta, location.file, this.#suffix)
    return location
  }

  #matchStream(): Record<string, string> {
    if (!this.#stream) {
      throw new GoldenError(
        `golden(${JSON.stringify(this.#name)}) captures no stream. Pass match() the text to check.`,
      )
    }
    this.#matched = true
    try {
      return this[CHECK](asPrinted(this.#stream.bytes()))
    } catch (error) {
      if (!(error instanceof GoldenMismatch)) throw error
      this.#stream.reported()
      if (this.#stream.bytes().length === 0) error.message += `\n${NOTHING_CAPTURED}`
      throw error
    }
  }
}

/** Starts the stack of our errors below `entry`, so that the line to show is the test's own. */
function throwingFrom<Result>(entry: () => unknown, work: () => Result): Result {
  try {
    return work()
  } catch (error) {
    if (error instanceof GoldenMismatch || error instanceof GoldenError) Error.captureStackTrace(error, entry)
    throw error
  }
}
