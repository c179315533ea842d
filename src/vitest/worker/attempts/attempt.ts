// An attempt is one run of one test. Retries and repeats are further attempts, each with fixtures of its own.
import type { RunnerTestCase } from 'vitest'
import { currentScope, type TestScope } from '../../../capture/owner.js'
import { GoldenError } from '../../../support/errors.js'
import { processWide } from '../../../support/process-wide.js'
import type { SnapshotCounts } from '../../internals/snapshot-saving.js'

export type Test = Readonly<RunnerTestCase>

/** Vitest finds a fixture's dependencies in its source, so each must destructure its first parameter. */
export type FixtureFunctions<Values> = {
  [Name in keyof Values]: (
    context: Name extends 'transcript' ? { task: Test; tmpDir: string } : { task: Test },
    use: (value: Values[Name]) => Promise<void>,
  ) => Promise<void>
}

export interface Attempt extends TestScope {
  readonly task: Test
  /** What its fixtures have started, under keys of their choosing. */
  readonly parts: Map<unknown, AttemptPart>
  /** Under retry, the task's errors begin with those of earlier attempts. */
  readonly earlierErrors: number
  bodyPassed: boolean
  /** Set by its first check. Takes back what the test has recorded, and returns whether there was anything. */
  takeBack?(): boolean
}

/** Something that lasts as long as an attempt, `onTestFinished` callbacks included. */
export interface AttemptPart {
  /** Called at the end of a test that has passed, to find what it left unchecked. A throw fails it. */
  review?(): void
  /** Sections to add to the attempt's failure. */
  report?(): string[]
  stop?(): void | Promise<void>
  /** Called when every part has stopped. A throw fails the test. */
  conclude?(): void | Promise<void>
}

export const running: Map<Test, Attempt> = processWide('attempts', () => new Map())

/** What to do when a test file ends, after Vitest has written its snapshots. It may add to their counts. */
export const atFileEnd = processWide(
  'file-ends',
  () => new WeakMap<object, (counts: SnapshotCounts) => void>(),
)

/** The attempt's part under this key, made on first use. */
export function partOf<Made extends object>(
  attempt: Attempt,
  key: string,
  make: () => Made & AttemptPart,
): Made {
  if (!attempt.parts.has(key)) attempt.parts.set(key, make())
  return attempt.parts.get(key) as Made
}

/** The attempt of this async context, even if it has ended. Without a context, the only one that is running. */
export function currentAttempt(): Attempt | undefined {
  const scope = currentScope()
  if (scope) return scope.kind === 'test' ? (scope as Attempt) : undefined
  return running.size === 1 ? running.values().next().value : undefined
}

export function runningAttemptOf(testId: string): Attempt | undefined {
  return [...running.values()].find(({ task }) => task.id === testId)
}

export function requireAttempt(task: Test): Attempt {
  const attempt = currentScope() ? currentAttempt() : running.get(task)
  if (attempt?.task === task && !attempt.ended) return attempt
  throw new GoldenError(
    attempt?.task === task || (task.result && task.result.state !== 'run')
      ? 'This ran after its test had ended. Await it, or raise the timeout if a fixture needs longer.'
      : "Cannot tell this test's output from other tests'. If the config sets `runner`, that class must extend " +
          "TestRunner from 'vitest', and its onBeforeRunTask must call super.onBeforeRunTask.",
  )
}

/** A fixture that only `afterEach` asks for is set up after the test's body, too late to see anything. */
export function refuseLateStart(task: Test, fixture: string): void {
  if (!requireAttempt(task).bodyPassed) return
  throw new GoldenError(
    `Only afterEach asks for ${fixture}, so it started after the test and saw nothing. ` +
      `Ask for it earlier too: beforeEach(({ ${fixture} }) => {}).`,
  )
}

/**
 * Vitest 4 does not set fixtures up again for a retry once a teardown has thrown.
 * What such a leftover fixture holds is the last attempt's, and must not pass for this one's.
 */
export function refuseLeftover(attempt: Attempt): void {
  const now = attempt.ended ? currentAttempt() : undefined
  if (!now || now === attempt || now.task !== attempt.task) return
  throw new GoldenError(
    'This fixture belongs to an earlier attempt at the test. Vitest does not renew fixtures after the ' +
      "teardown of one has thrown: fix that teardown's error first.",
  )
}
