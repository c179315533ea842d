import { test as base, type TestAPI } from 'vitest'
import { type Fixtures, fixtures } from './vitest/fixtures.js'
import { installMatchers } from './vitest/matchers.js'

export { describe, expect } from 'vitest'
export type { Pattern, PatternAudit } from './check/pattern.js'
export type { Patterns } from './check/patterns.js'
export { GoldenError } from './errors.js'
export type { MutableRule } from './language/context.js'
export type {
  LogExpectation,
  LogLevel,
  LogRecord,
  Logs,
  LogView,
  NewLogRecord,
  Verifier,
} from './logs/index.js'
export { completeStruct, exact, multiple, sequence, struct } from './logs/verifiers.js'
export type { Capture, Output } from './vitest/capture-fixtures.js'
export type { Expectation, MatchResult } from './vitest/expectation.js'
export type { GoldenMatchers } from './vitest/matchers.js'
export type { ExpectationOptions, FileNameInfo } from './vitest/options.js'
export { type Fixtures, fixtures }

installMatchers()

/** Vitest's `test`, with the golden, pattern, capture and log fixtures. */
export const test: TestAPI<Fixtures> = base.extend<Fixtures>(fixtures)
export const it: TestAPI<Fixtures> = test
