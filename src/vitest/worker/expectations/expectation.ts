import type { Pattern } from '../../../check/pattern-interface.js'
import type { MutableRule } from '../../../language/context.js'
import type { ExpectationOptions } from '../../options.js'

export interface MatchResult {
  /** The text of each captured span, such as `job` in `<< job:uuid >>`. */
  readonly captures: Record<string, string>
}

/** One golden of one test. Modifiers change it and return it, so they work chained or one by one. */
export interface Expectation {
  /**
   * Checks `actual`, or all that the stream has captured so far. A mismatch throws, or under `--update` records.
   * @example golden('help.txt').match(helpText())
   */
  match(actual?: unknown): MatchResult
  /**
   * Waits until the stream matches, for a second by default. At the timeout it does what `match()` does: fails
   * with the diff or, under `--update`, records.
   * @example await expectedOut.eventually({ timeout: 5000 })
   */
  eventually(options?: { timeout?: number | undefined }): Promise<MatchResult>
  /**
   * Changes the golden's text before the check. The file stays as it is.
   * @example expectedOut.edit((golden) => golden.replaceAll('npm', 'pnpm'))
   */
  edit(callback: (golden: string) => string): this
  /**
   * Template variables. Recording writes their values back as tags.
   * @example expectedOut.vars({ port: server.port })
   */
  vars(variables: Readonly<Record<string, unknown>>): this
  /**
   * What may change from run to run: a RegExp, a span's name, or `{ name: RegExp }`.
   * @example expectedOut.mutable('uuid', /\d+ms/)
   */
  mutable(...rules: MutableRule[]): this
  /** Changes the text of a recording before it is written. */
  onStore(callback: (golden: string) => string): this
  /** Records the first lines as `<< @skip >>`. */
  dropHead(lines: number): this
  /** Records the last lines as `<< @skip >>`. */
  dropTail(lines: number): this
  /**
   * Tolerates the patterns' optional lines, and enforces their other rules.
   * @example expectedOut.using(patterns.noise.optional('debug: ...'))
   */
  using(...patterns: Pattern[]): this
  /** Uses `<test>@<text>.out`. The text is the platform's name by default. */
  suffix(text?: string): this
  /**
   * Holds the golden in this call, not in a file. `--update` writes the literal.
   * @example expectedOut.inline(`listening on port << :int >>`)
   */
  inline(golden?: string): this
  options(options: ExpectationOptions): this
  /** The golden's absolute path, or that of the source which holds it. */
  readonly path: string
  /** The golden's text as it is stored; undefined if it is missing. */
  readonly content: string | undefined
  /** Whether a mismatch would be recorded. */
  readonly updating: boolean
}
