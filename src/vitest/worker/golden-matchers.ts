import { auditPattern } from '../../check/audit-pattern.js'
import { resolveAll } from '../../check/named-patterns.js'
import { isPattern } from '../../check/pattern-interface.js'
import { ANY_TEXT } from '../../check/warnings.js'
import { fits } from '../../engine/rule.js'
import { GoldenError } from '../../support/errors.js'
import { quote } from '../../support/safe-text.js'
import { describeValue } from '../../support/user-values.js'
import { warn, warnOfExtra } from '../../support/warnings.js'
import { runningTest } from './attempt.js'
import { GoldenMismatch } from './failures.js'
import { CHECK, type GoldenExpectation } from './golden-expectation.js'
import { namedExpectation } from './golden-fixtures.js'
import { projectOptions } from './project.js'

export interface State {
  readonly isNot: boolean
  readonly poll?: boolean
}

export interface Verdict {
  readonly pass: boolean
  message(): string
}

export function toMatchGolden(state: State, actual: unknown, [golden = 'out', ...extra]: unknown[]): Verdict {
  warnOfExtra('toMatchGolden', extra, 'Set options on the expectation.')
  if (state.isNot) {
    throw new GoldenError(
      '.not.toMatchGolden() would pass for any wrong or missing golden. Use << @refused >> lines instead.',
    )
  }
  try {
    expectationOf(golden)[CHECK](actual, state.poll ? 'polled' : 'given')
    return { pass: true, message: () => '' }
  } catch (error) {
    if (error instanceof GoldenMismatch) return { pass: false, message: () => error.message }
    throw error
  }
}

function expectationOf(golden: unknown): GoldenExpectation {
  if (typeof golden !== 'string') {
    if (typeof (golden as GoldenExpectation | null)?.[CHECK] === 'function')
      return golden as GoldenExpectation
    throw new GoldenError(`toMatchGolden() takes an expectation or a name, but got ${describeValue(golden)}.`)
  }
  // The matcher's own `task` is wrong under concurrency unless the test uses its local `expect`.
  const task = runningTest()
  if (!task) throw new GoldenError('toMatchGolden() names its golden after a test, so call it inside one.')
  return namedExpectation(task, golden)
}

export function toMatchPattern({ isNot }: State, actual: unknown, [pattern, ...extra]: unknown[]): Verdict {
  warnOfExtra('toMatchPattern', extra, 'Merge the patterns into one.')
  if (!isPattern(pattern)) {
    throw new GoldenError(
      `toMatchPattern() takes a named pattern, such as patterns.name, but got ${describeValue(pattern)}.`,
    )
  }
  const rules = resolveAll([pattern], 'toMatchPattern()')
  const { ascii, color } = projectOptions()
  const audit = auditPattern(pattern.name, rules, actual, { ascii, color })
  if (
    isNot &&
    !audit.pass &&
    audit.missing.length === 0 &&
    !audit.lines.some(({ status }) => status === 'refused')
  ) {
    const line = audit.lines.find(({ status }) => status === 'unexpected')?.text ?? ''
    warn(
      `.not.toMatchPattern(patterns.${pattern.name}) passes only because the line ${quote(line)} is unexpected, and so would for almost any text. Add optional('...') to the pattern, or use refused().`,
    )
  }
  const tolerant = rules.refused.length + rules.inOrder.length + rules.continuous.length === 0
  if (tolerant && !isNot && rules.optional.some((rule) => fits(rule, ANY_TEXT))) {
    warn(
      `the pattern "${pattern.name}" allows any line and requires none, so it checks nothing. Add inOrder() or refused().`,
    )
  }
  return {
    pass: audit.pass,
    message: () => (audit.pass ? `Expected no match. ${audit.report}` : audit.report),
  }
}
