import { expect } from 'vitest'
import type { Pattern } from '../../check/pattern-interface.js'
import type { Expectation } from './expectation.js'
import { type State, toMatchGolden, toMatchPattern } from './golden-matchers.js'
import { type LogExpectation, toHaveLogged } from './log-fixtures.js'

export interface GoldenMatchers {
  /** Checks text or bytes against `<test>.out`, `<test>.<name>`, or the given expectation's golden. */
  toMatchGolden(golden?: Expectation | string): void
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
  expect.extend({
    toMatchGolden(this: State, actual: unknown, ...args: unknown[]) {
      return toMatchGolden(this, actual, args)
    },
    toMatchPattern(this: State, actual: unknown, ...args: unknown[]) {
      return toMatchPattern(this, actual, args)
    },
    toHaveLogged(this: State, view: unknown, ...args: unknown[]) {
      return toHaveLogged(this, view, args)
    },
  })
}
