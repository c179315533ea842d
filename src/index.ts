import { test as base, type TestAPI } from 'vitest'
import { installAttribution } from './vitest/worker/attempts/attribution.js'
import { noteFixturesLoaded } from './vitest/worker/attempts/needs-context.js'
import { type Fixtures, fixtures } from './vitest/worker/fixtures/all.js'
import { installMatchers } from './vitest/worker/matchers/install.js'
import { runMatcher } from './vitest/worker/matchers/run-matcher.js'

export { describe, expect } from 'vitest'
export type { Capture, Output } from './capture/capture.js'
export { keys } from './capture/keys.js'
export type { Patterns } from './check/named-patterns.js'
export type { Pattern, PatternAudit } from './check/pattern-interface.js'
export type { RunOptions, RunResult } from './commands/command-options.js'
export * from './commands/index.js'
export type { StartedCommand, WaitOptions } from './commands/started-command.js'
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
export { GoldenError } from './support/errors.js'
export type { ExpectationOptions, FileNameInfo, InlineOptions, MatcherOptions } from './vitest/options.js'
export type { Expectation, MatchResult } from './vitest/worker/expectations/expectation.js'
export type { Transcript } from './vitest/worker/expectations/transcript.js'
export type { GoldenMatchers } from './vitest/worker/matchers/install.js'
export { type Fixtures, fixtures }

installAttribution()
installMatchers(runMatcher)
noteFixturesLoaded()

/**
 * Vitest's `test`, with the golden, transcript, pattern, capture and log fixtures.
 * @example test('greets', ({ expectedOut }) => console.log('hello'))
 */
export const test: TestAPI<Fixtures> = base.extend<Fixtures>(fixtures)
export const it: TestAPI<Fixtures> = test
