import { auditPattern } from '../../../check/audit-pattern.js'
import { resolveAll } from '../../../check/named-patterns.js'
import { validate } from '../../../check/options.js'
import { isPattern } from '../../../check/pattern-interface.js'
import { ANY_TEXT } from '../../../check/warnings.js'
import { fits } from '../../../engine/rule.js'
import { GoldenError } from '../../../support/errors.js'
import { quote } from '../../../support/safe-text.js'
import { describeValue, isPlainObject, isThenable } from '../../../support/user-values.js'
import { warn, warnOfExtra } from '../../../support/warnings.js'
import type { CallSite } from '../../internals/source-maps.js'
import { INLINE_OPTIONS, type InlineOptions, MATCHER_OPTIONS, type MatcherOptions } from '../../options.js'
import { currentAttempt, type Test } from '../attempts/attempt.js'
import { GoldenMismatch } from '../attempts/failures.js'
import { CHECK, type GoldenExpectation } from '../expectations/golden-expectation.js'
import { inlineCall } from '../expectations/inline-call.js'
import { inlineExpectation, namedExpectation } from '../fixtures/goldens.js'
import { projectOptions } from '../project.js'
import type { MatcherResult, MatcherState } from './install.js'

export function toMatchGolden(
  state: MatcherState,
  actual: unknown,
  [golden = 'out', ...extra]: unknown[],
  method = 'toMatchGolden',
): MatcherResult {
  warnOfExtra(method, extra, 'Pass one object of options, with the name among them.')
  const { name, ...options } = isPlainObject(golden)
    ? validate(golden as MatcherOptions, MATCHER_OPTIONS, `${method}()`)
    : { name: golden }
  return verdictOf(method, state, expectationOf(name === undefined ? 'out' : name, method), actual, options)
}

export function toMatchInlineGolden(
  state: MatcherState,
  actual: unknown,
  args: unknown[],
  site: CallSite | undefined,
  method = 'toMatchInlineGolden',
): MatcherResult {
  const hasOptions = args.length > 1 || isPlainObject(args[0])
  const [options = {}, golden, ...extra] = hasOptions ? args : [{}, ...args]
  if (typeof options === 'string' || extra.length > 0)
    throw new GoldenError(
      `${method}() takes an object of options and then the golden, but got ${describeValue(args)}.`,
    )
  validate(options as InlineOptions, INLINE_OPTIONS, `${method}()`)
  const expectation = inlineExpectation(requireTest(method), inlineCall(site, method, hasOptions, golden))
  return verdictOf(method, state, expectation, actual, options as InlineOptions)
}

/** What the function throws. Under `rejects`, the value is what was thrown. */
export function thrownBy(actual: unknown, { promise }: MatcherState, method: string): unknown {
  if (promise === 'rejects') return actual
  if (typeof actual !== 'function') {
    const given = actual instanceof Error ? 'an Error that was not thrown' : describeValue(actual)
    throw new GoldenError(
      `${method}() takes a function that throws, but got ${given}. For a promise, use rejects.`,
    )
  }
  let result: unknown
  try {
    result = actual()
  } catch (thrown) {
    return thrown
  }
  if (!isThenable(result)) throw new GoldenError(`${method}(): the function did not throw.`)
  Promise.resolve(result).catch(() => {})
  throw new GoldenError(
    `${method}(): the function returned a promise. Write await expect(fn()).rejects.${method}().`,
  )
}

function verdictOf(
  matcher: string,
  { isNot, poll }: MatcherState,
  expectation: GoldenExpectation,
  actual: unknown,
  options: InlineOptions,
): MatcherResult {
  if (isNot) {
    throw new GoldenError(
      `.not.${matcher}() would pass for any wrong or missing golden. Use << @refused >> lines instead.`,
    )
  }
  try {
    expectation[CHECK](actual, poll ? 'polled' : 'given', options)
    return { pass: true, message: () => '' }
  } catch (error) {
    if (error instanceof GoldenMismatch) return { pass: false, message: () => error.message }
    throw error
  }
}

function expectationOf(golden: unknown, method: string): GoldenExpectation {
  if (typeof golden === 'string') return namedExpectation(requireTest(method), golden)
  if (typeof (golden as GoldenExpectation | null)?.[CHECK] === 'function') return golden as GoldenExpectation
  throw new GoldenError(
    `${method}() takes a name, options or an expectation, but got ${describeValue(golden)}.`,
  )
}

/** The matcher's own `task` is wrong under concurrency unless the test uses its local `expect`. */
function requireTest(matcher: string): Test {
  const task = currentAttempt()?.task
  if (task) return task
  throw new GoldenError(`${matcher}() keeps its golden for a test, so call it inside one.`)
}

export function toMatchPattern(
  { isNot }: MatcherState,
  actual: unknown,
  [pattern, ...extra]: unknown[],
): MatcherResult {
  warnOfExtra('toMatchPattern', extra, 'Merge the patterns into one.')
  if (!isPattern(pattern)) {
    throw new GoldenError(
      `toMatchPattern() takes a named pattern, such as patterns.name, but got ${describeValue(pattern)}.`,
    )
  }
  const rules = resolveAll([pattern], 'toMatchPattern()')
  const { ascii, color } = projectOptions()
  const audit = auditPattern(pattern.name, rules, actual, { ascii, color })
  const breaksRule = audit.missing.length > 0 || audit.lines.some(({ status }) => status === 'refused')
  if (isNot && !audit.pass && !breaksRule) {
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
