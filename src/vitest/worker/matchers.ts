import { expect } from 'vitest'
import { auditPattern } from '../../check/audit-pattern.js'
import { resolveAll } from '../../check/named-patterns.js'
import { isPattern, type Pattern } from '../../check/pattern-interface.js'
import { GoldenError } from '../../support/errors.js'
import { describeValue } from '../../support/user-values.js'
import { CHECK, type Expectation, type FileExpectation } from './expectation.js'
import { namedExpectation } from './golden-fixtures.js'
import { type LogExpectation, logMatchers } from './log-fixtures.js'
import { projectOptions } from './project.js'
import { GoldenMismatch } from './run-check.js'
import { runningTest } from './running-test.js'

export interface GoldenMatchers {
  /** Checks text or bytes against `<test>.out`, `<test>.<name>`, or the given expectation's golden. */
  toMatchGolden(golden?: Expectation | string): void
  toMatchPattern(pattern: Pattern): void
  /** Without an argument: anything at all. */
  toHaveLogged(expected?: LogExpectation): void
}

declare module 'vitest' {
  // Its type parameters differ between Vitest 4 and 5, so this names none.
  interface Matchers extends GoldenMatchers {}
}

interface State {
  readonly isNot: boolean
  readonly poll?: boolean
}

interface Verdict {
  readonly pass: boolean
  message(): string
}

function toMatchGolden(this: State, actual: unknown, golden: Expectation | string = 'out'): Verdict {
  if (this.isNot) {
    throw new GoldenError(
      '.not.toMatchGolden() would pass for any wrong or missing golden. Use << @refused >> lines instead.',
    )
  }
  try {
    expectationOf(golden)[CHECK](actual, this.poll === true)
    return { pass: true, message: () => '' }
  } catch (error) {
    if (error instanceof GoldenMismatch) return { pass: false, message: () => error.message }
    throw error
  }
}

function expectationOf(golden: Expectation | string): FileExpectation {
  if (typeof golden !== 'string') {
    if (typeof (golden as FileExpectation | null)?.[CHECK] === 'function') return golden as FileExpectation
    throw new GoldenError(`toMatchGolden() takes an expectation or a name, but got ${describeValue(golden)}.`)
  }
  // The matcher's own `task` is wrong under concurrency unless the test uses its local `expect`.
  const task = runningTest()
  if (!task) throw new GoldenError('toMatchGolden() names its golden after a test, so call it inside one.')
  return namedExpectation(task, golden)
}

function toMatchPattern(this: State, actual: unknown, pattern: Pattern): Verdict {
  if (!isPattern(pattern)) {
    throw new GoldenError(
      `toMatchPattern() takes a named pattern, such as patterns.name, but got ${describeValue(pattern)}.`,
    )
  }
  const rules = resolveAll([pattern], 'toMatchPattern()')
  const { ascii, color } = projectOptions()
  const audit = auditPattern(pattern.name, rules, actual, { ascii, color })
  return {
    pass: audit.pass,
    message: () => (audit.pass ? `Expected no match. ${audit.report}` : audit.report),
  }
}

export function installMatchers(): void {
  expect.extend({ toMatchGolden, toMatchPattern, ...logMatchers })
}
