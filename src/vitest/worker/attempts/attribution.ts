// Tracks which test is running, so that output and warnings go to the right one. It takes an `aroundEach` hook:
// an async context that is entered in a fixture does not reach the test's body.

import type { RunnerTestSuite } from 'vitest'
import { currentScope, runInScope, type SuiteScope, shareLaterRequests } from '../../../capture/owner.js'
import { trackPino } from '../../../capture/pino-order.js'
import { flushStreams } from '../../../capture/streams.js'
import { disableAsyncStorages } from '../../../support/async-storage.js'
import { routeWarnings } from '../../../support/warnings.js'
import { addToErrorLater, finishErrors } from '../../internals/error-details.js'
import { trackFileStarts } from '../../internals/file-start.js'
import { detachScopedFixtures } from '../../internals/fixture-registry.js'
import {
  afterEveryBody,
  afterEveryTest,
  aroundEveryAttempt,
  aroundSuite,
  beforeEverySuite,
  oncePerRunner,
  requireInternals,
} from '../../internals/runner-hooks.js'
import { aroundEverySave } from '../../internals/snapshot-saving.js'
import { cannot, unsupported } from '../../internals/unsupported.js'
import { type Attempt, type AttemptPart, atFileEnd, currentAttempt, running, type Test } from './attempt.js'
import { needsContext } from './needs-context.js'
import { warnIn } from './warnings.js'

export function installAttribution(): void {
  requireInternals()
  oncePerRunner('attribution', () => {
    trackFileStarts()
    beforeEverySuite(enterSuite)
    aroundEverySave(async (file, _, save) => {
      const counts = await save()
      atFileEnd.get(file)?.(counts)
      return counts
    })
    aroundEveryAttempt(aroundAttempt)
    afterEveryBody((task) => Object.assign(running.get(task) ?? {}, { bodyPassed: true }))
    afterEveryTest(finishErrors)
    routeWarnings((warning) => {
      const attempt = currentAttempt()
      if (attempt && !attempt.ended) warnIn(attempt, warning)
      return attempt?.ended === false
    })
  })
}

const withContext = new WeakSet<object>()

function enterSuite(suite: RunnerTestSuite): void {
  const isFile = suite === suite.file
  if (isFile && needsContext(suite.file)) {
    withContext.add(suite)
    oncePerRunner('contexts', () => {
      if (!detachScopedFixtures())
        console.warn(
          cannot("keep what a file or worker fixture prints out of a test's output", 'fixture registry'),
        )
    })
    shareLaterRequests()
    trackPino()
  }
  if (!withContext.has(suite.file)) return
  // The hooks chain their promises: an `await` would put them in the stack of every error that a test throws.
  aroundSuite(suite, (run) => {
    const scope: SuiteScope = { kind: 'suite', parent: currentScope(), ended: false }
    return runInScope(scope, run).finally(() => {
      scope.ended = true
      if (isFile) disableAsyncStorages()
    })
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
  running.set(task, attempt)
  const inContext = (): Promise<void> => runInScope(attempt, run)
  const done = withContext.has(task.file) ? (flushStreams()?.then(inContext) ?? inContext()) : run()
  return done.then(
    () => end(attempt, []),
    (error: unknown) => end(attempt, [error]),
  )
}

/** Fixture teardown will not do for this: Vitest 4 skips the remaining ones when one throws. */
async function end(attempt: Attempt, errors: unknown[]): Promise<void> {
  const { task, parts } = attempt
  const each = async (some: Iterable<AttemptPart>, step: (part: AttemptPart) => unknown): Promise<void> => {
    for (const part of some) {
      try {
        const waiting = step(part)
        if (waiting) await waiting
      } catch (error) {
        errors.push(error)
      }
    }
  }
  if (parts.size > 0) {
    if (errors.length === 0 && task.result?.state === 'pass') {
      if (attempt.bodyPassed) await each(parts.values(), (part) => part.review?.())
      else errors.push(unsupported('tell when a test has passed, and so check it', 'call of onAfterTryTask'))
    }
    const error = task.result?.errors?.slice(attempt.earlierErrors).at(-1)
    if (error)
      await each(parts.values(), (part) => addToErrorLater(task, error, { sections: part.report?.() }))
  }
  attempt.ended = true
  running.delete(task)
  if (parts.size > 0) {
    await each([...parts.values()].reverse(), (part) => part.stop?.())
    await each(parts.values(), (part) => part.conclude?.())
    parts.clear()
  }
  if (errors.length > 0) throw errors[0]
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
