import { test as base, type TestAPI } from 'vitest'
import * as trees from './commands/index.js'
import { installAttribution } from './vitest/worker/attribution.js'
import { type Fixtures, fixtures } from './vitest/worker/fixtures.js'
import { installMatchers } from './vitest/worker/matchers.js'
import { noteFixturesLoaded } from './vitest/worker/needs-context.js'

export { describe, expect } from 'vitest'
export { keys } from './capture/keys.js'
export type { Patterns } from './check/named-patterns.js'
export type { Pattern, PatternAudit } from './check/pattern-interface.js'
export type { RunOptions, RunResult } from './commands/command-log.js'
export type { TreeFiles, TreeOptions } from './commands/index.js'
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
export type { Capture, Output } from './vitest/worker/capture-fixtures.js'
export type { Expectation, MatchResult } from './vitest/worker/expectation.js'
export type { GoldenMatchers } from './vitest/worker/matchers.js'
export type { Transcript } from './vitest/worker/transcript.js'
export { type Fixtures, fixtures }

installAttribution()
installMatchers()
noteFixturesLoaded()

// These two are wrapped, so that their code loads only when it is called.

/** A directory as text: every entry in a fixed order, each under a header. */
export const readTree: typeof trees.readTree = (dir, options) => trees.readTree(dir, options)
/** Writes files, from an object or the text of `readTree`. It never writes outside `dir`. */
export const writeTree: typeof trees.writeTree = (dir, files) => trees.writeTree(dir, files)

/** Vitest's `test`, with the golden, transcript, pattern, capture and log fixtures. */
export const test: TestAPI<Fixtures> = base.extend<Fixtures>(fixtures)
export const it: TestAPI<Fixtures> = test
