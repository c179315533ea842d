// Runs every attempt at a test in an async context of its own. Only an `aroundEach` hook can do that:
// a context entered in a fixture does not reach the test's body.
import type { RunnerTestCase } from 'vitest'
import {
  currentScope,
  type Owner,
  runInScope,
  type SuiteScope,
  shareLaterRequests,
} from '../../capture/owner.js'
import { trackPino } from '../../capture/pino-order.js'
import { flushStreams } from '../../capture/streams.js'
import { GoldenError } from '../../support/errors.js'
import { detachScopedFixtures } from '../internals/fixture-registry.js'
import {
  afterEveryBody,
  aroundEveryAttempt,
  aroundEverySuite,
  oncePerRunner,
} from '../internals/runner-hooks.js'
import { showUnderError } from '../internals/worker-state.js'

export type Test = Readonly<RunnerTestCase>

export interface Attempt extends Owner {
  readonly task: Test
  /** What its fixtures have started, under keys of their choosing. */
  readonly parts: Map<unknown, Part>
  /** Under retry, the task's errors begin with those of earlier attempts. */
  readonly earlierErrors: number
  bodyPassed: boolean
}

/** Something that lasts as long as an attempt, `onTestFinished` callbacks included. */
export interface Part {
  /** Sections to add to the attempt's failure. */
  report?(): string[]
  stop?(): void
  /** Called when every part has stopped. */
  last?(): void
}

/** The attempt's part under this key, made on first use. */
export function partOf<Made extends object>(attempt: Attempt, key: string, make: () => Made & Part): Made {
  if (!attempt.parts.has(key)) attempt.parts.set(key, make())
  return attempt.parts.get(key) as Made
}

/** The test whose async context this is, even if that test has ended. Undefined outside any test. */
export function runningTest(): Test | undefined {
  return currentAttempt()?.task
}

function currentAttempt(): Attempt | undefined {
  const scope = currentScope()
  return scope?.kind === 'test' ? (scope as Attempt) : undefined
}

export function requireAttempt(task: Test): Attempt {
  const attempt = currentAttempt()
  if (attempt?.task === task && !attempt.ended) return attempt
  throw new GoldenError(
    attempt?.task === task
      ? 'This ran after its test had ended. Await it, or raise the timeout if a fixture needs longer.'
      : "Cannot tell this test's output from other tests'. If the config sets `runner`, that class must extend " +
          "TestRunner from 'vitest', and its onBeforeRunTask must call super.onBeforeRunTask.",
  )
}

/**
 * Vitest sets up a fixture that only `afterEach` asks for when the body has run, too late to see anything.
 */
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

// These two chain their promises: an `await` would put them in the stack of every error that a test throws.
function aroundSuite(run: () => Promise<void>): Promise<void> {
  const suite: SuiteScope = { kind: 'suite', parent: currentScope(), ended: false }
  return runInScope(suite, run).finally(() => {
    suite.ended = true
  })
}

function aroundAttempt(run: () => Promise<void>, { task }: { task: Test }): Promise<void> {
  const attempt: Attempt = {
    kind: 'test',
    parent: currentScope(),
    concurrent: mayOverlap(task),
    ended: false,
    task,
    parts: new Map(),
    earlierErrors: task.result?.errors?.length ?? 0,
    bodyPassed: false,
  }
  const flushing = flushStreams()
  const running = flushing ? flushing.then(() => runInScope(attempt, run)) : runInScope(attempt, run)
  const end = (): void => {
    try {
      showUnderError(task, attempt.earlierErrors, () =>
        [...attempt.parts.values()].flatMap((part) => part.report?.() ?? []),
      )
    } finally {
      attempt.ended = true
      // Fixture teardown will not do for this: Vitest 4 skips the remaining ones when one throws.
      for (const part of [...attempt.parts.values()].reverse()) part.stop?.()
      for (const part of attempt.parts.values()) part.last?.()
      attempt.parts.clear()
    }
  }
  return running.then(end, (error: unknown) => {
    end()
    throw error
  })
}

function mayOverlap(task: Test): boolean {
  if (task.concurrent) return true
  // A sequential test still overlaps others if a suite around it runs beside a neighbour.
  for (let suite = task.suite; suite; suite = suite.suite) {
    if (!suite.concurrent) continue
    const siblings = (suite.suite ?? suite.file).tasks
    const index = siblings.indexOf(suite)
    if (siblings[index - 1]?.concurrent || siblings[index + 1]?.concurrent) return true
  }
  return false
}

oncePerRunner('attribution', () => {
  detachScopedFixtures()
  shareLaterRequests()
  trackPino()
  aroundEveryAttempt(aroundAttempt)
  afterEveryBody(() => Object.assign(currentAttempt() ?? {}, { bodyPassed: true }))
  aroundEverySuite(aroundSuite)
})
