import { expect } from 'vitest'
import type { Pattern } from '../../check/pattern-interface.js'
import { callSiteBelow } from '../internals/call-site.js'
import type { InlineOptions, MatcherOptions } from '../options.js'
import type { Expectation } from './expectation.js'
import { throwingFrom } from './failures.js'
import {
  type State,
  toMatchGolden,
  toMatchInlineGolden,
  toMatchPattern,
  type Verdict,
} from './golden-matchers.js'
import { type LogExpectation, toHaveLogged } from './log-fixtures.js'

export interface GoldenMatchers {
  /** Checks text or bytes against `<test>.out`, `<test>.<name>`, or the given expectation's golden. */
  toMatchGolden(golden?: Expectation | MatcherOptions | string): void
  /** Checks against the literal in this call, which `--update` writes. */
  toMatchInlineGolden(golden?: string): void
  toMatchInlineGolden(options: InlineOptions, golden?: string): void
  toMatchPattern(pattern: Pattern): void
  /** Without an argument: anything at all. */
  toHaveLogged(expected?: LogExpectation, fields?: Readonly<Record<string, unknown>>): void
}

declare module 'vitest' {
  // Its type parameters differ between Vitest 4 and 5, so this names none.
  interface Matchers extends GoldenMatchers {}
}

// Each is wrapped, so that its code loads only when it is called.
export function installMatchers(): void {
  function inFile(this: State, actual: unknown, ...args: unknown[]): Verdict {
    return throwingFrom(inFile, () => toMatchGolden(this, actual, args))
  }
  function inline(this: State, actual: unknown, ...args: unknown[]): Verdict {
    const site = callSiteBelow(inline, this.assertion ?? {})
    return throwingFrom(inline, () => toMatchInlineGolden(this, actual, args, site))
  }
  expect.extend({
    toMatchGolden: inFile,
    toMatchInlineGolden: inline,
    toMatchPattern(this: State, actual: unknown, ...args: unknown[]) {
      return toMatchPattern(this, actual, args)
    },
    toHaveLogged(this: State, view: unknown, ...args: unknown[]) {
      return toHaveLogged(this, view, args)
    },
  })
}
