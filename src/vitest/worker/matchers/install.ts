// The matchers' names and types. Their code is in `run-matcher.ts`, which a file that uses none need not load.
import { expect } from 'vitest'
import type { Pattern } from '../../../check/pattern-interface.js'
import type { LogExpectation } from '../../../logs/expectation.js'
import type { InlineOptions, MatcherOptions } from '../../options.js'
import type { Expectation } from '../expectations/expectation.js'

export interface MatcherState {
  readonly isNot: boolean
  readonly promise?: string
  readonly poll?: boolean
  readonly assertion?: object
}

export interface MatcherResult {
  readonly pass: boolean
  message(): string
}

export interface GoldenMatchers {
  /**
   * Checks any value against `<test>.out`, `<test>.<name>`, or the given expectation's golden.
   * @example expect(render(page)).toMatchGolden({ name: 'page.html', mutable: ['uuid'] })
   */
  toMatchGolden(options: MatcherOptions): void
  toMatchGolden(golden?: Expectation | MatcherOptions | string): void
  /**
   * Checks against the literal in this call, which `--update` writes.
   * @example expect(`pid ${process.pid}`).toMatchInlineGolden(`pid << :int >>`)
   */
  toMatchInlineGolden(golden?: string): void
  toMatchInlineGolden(options: InlineOptions, golden?: string): void
  /**
   * `toMatchGolden` for what a function throws.
   * @example expect(() => parse('{')).toThrowErrorMatchingGolden({ errorProperties: true })
   */
  toThrowErrorMatchingGolden(options: MatcherOptions): void
  toThrowErrorMatchingGolden(golden?: Expectation | MatcherOptions | string): void
  /**
   * `toMatchInlineGolden` for what a function throws.
   * @example expect(() => open(path)).toThrowErrorMatchingInlineGolden(`Error: cannot open << :path >>`)
   */
  toThrowErrorMatchingInlineGolden(golden?: string): void
  toThrowErrorMatchingInlineGolden(options: InlineOptions, golden?: string): void
  /**
   * Checks a text against a named pattern, with no golden.
   * @example expect(output).toMatchPattern(patterns.boot.inOrder('ready').optional('debug: ...'))
   */
  toMatchPattern(pattern: Pattern): void
  /**
   * Passes if a record of this view of the logs fits. Without an argument, any record does.
   * @example expect(logs.warn).toHaveLogged('disk almost full')
   */
  toHaveLogged(expected?: LogExpectation, fields?: Readonly<Record<string, unknown>>): void
}

declare module 'vitest' {
  // Its type parameters differ between Vitest 4 and 5, so this names none.
  interface Matchers extends GoldenMatchers {}
}

const MATCHER_NAMES = [
  'toMatchGolden',
  'toMatchInlineGolden',
  'toThrowErrorMatchingGolden',
  'toThrowErrorMatchingInlineGolden',
  'toMatchPattern',
  'toHaveLogged',
] as const

type MatcherName = (typeof MATCHER_NAMES)[number]

/** `entry` is the function that Vitest has called. The frames below it in the stack are the test's own. */
export type RunMatcher = (
  name: MatcherName,
  state: MatcherState,
  actual: unknown,
  args: unknown[],
  entry: (...args: never[]) => unknown,
) => MatcherResult

export function installMatchers(run: RunMatcher): void {
  for (const name of MATCHER_NAMES) {
    expect.extend({
      [name]: function entry(this: MatcherState, actual: unknown, ...args: unknown[]): MatcherResult {
        return run(name, this, actual, args, entry)
      },
    })
  }
}
