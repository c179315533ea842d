import { createPatterns, type Patterns, patternWatchers } from '../../check/named-patterns.js'
import { inlineName } from '../../store/inline/find-literal.js'
import { getOrCreate } from '../../support/multimap.js'
import { isInsideSetUp } from '../internals/worker-state.js'
import type { Attempt } from './attempt.js'
import { type FixtureFunctions, partOf, requireAttempt, type Test } from './attempt.js'
import { captureStream, whenReady } from './capture-fixtures.js'
import type { Expectation } from './expectation.js'
import { failedOtherwise } from './failures.js'
import { GoldenExpectation } from './golden-expectation.js'
import { projectOptions } from './project.js'
import type { TracedCall } from './stores/inline/inline-golden.js'
import { makeTmpDir } from './tmp-dir.js'
import { type Transcript, TranscriptExpectation } from './transcript.js'
import { warnIn } from './warnings.js'
import { undoWrites } from './writes.js'

export interface GoldenFixtures {
  /** Checks stdout against `<test>.out`: when `match()` is called, or else when the test has passed. */
  expectedOut: Expectation
  /** The same for stderr and `<test>.err`. */
  expectedErr: Expectation
  /** The expectation on `<test>.<name>`, for any further text or bytes. */
  golden: (name: string) => Expectation
  /** Commands and directory trees, checked against `<test>.transcript` when the test has passed. */
  transcript: Transcript
  /** A fresh directory, removed afterwards. Goldens know it as `<< tmpDir >>`. */
  tmpDir: string
  /** Named patterns. Each is made on first use. */
  patterns: Patterns
}

export const goldenFixtures: FixtureFunctions<GoldenFixtures> = {
  expectedOut: ({ task }, use) => whenReady(task, 'expectedOut', () => use(streamExpectation(task, 'out'))),
  expectedErr: ({ task }, use) => whenReady(task, 'expectedErr', () => use(streamExpectation(task, 'err'))),
  golden: ({ task }, use) => use((name) => namedExpectation(task, name)),
  transcript: ({ task, tmpDir }, use) =>
    use(checkedAtEnd(task, 'transcript', new TranscriptExpectation(requireAttempt(task), tmpDir))),
  tmpDir: ({ task }, use) => use(makeTmpDir(requireAttempt(task))),
  patterns: ({ task }, use) => {
    const { ascii, color } = projectOptions()
    const patterns = createPatterns({ ascii, color })
    warnOfUnapplied(task, patterns)
    return use(patterns)
  },
}

/** A fixture or hook may offer more patterns than each test needs, so only the test's own count. */
function warnOfUnapplied(task: Test, patterns: Patterns): void {
  const waiting = new Map<string, string>()
  patternWatchers.set(patterns, {
    added: (name, method) => {
      if (method !== 'optional' && !waiting.has(name) && !isInsideSetUp()) waiting.set(name, method)
    },
    applied: (name) => waiting.delete(name),
  })
  warnIn(requireAttempt(task), () => {
    const [name, method] = [...waiting][0] ?? []
    return (
      name &&
      `patterns.${name}.${method}() is never applied, so it checks nothing. Pass the pattern to toMatchPattern(), using() or merge() afterwards.`
    )
  })
}

/** One expectation for each name, so that modifiers hold across separate `golden(name)` calls. */
export function namedExpectation(task: Test, name: string): GoldenExpectation {
  const { byName } = expectationsOf(task)
  return getOrCreate(byName, name, () => new GoldenExpectation(requireAttempt(task), name))
}

/** Each call gets a new expectation. Of the calls in a loop, only the last is reviewed when the test ends. */
export function inlineExpectation(task: Test, call: TracedCall): GoldenExpectation {
  const expectation = new GoldenExpectation(requireAttempt(task), 'out', undefined, call)
  expectationsOf(task).byName.set(inlineName(call), expectation)
  return expectation
}

function expectationsOf(task: Test): {
  byName: Map<string, GoldenExpectation>
  passed?: Promise<boolean>
  hasThrown?: boolean
} {
  return partOf(requireAttempt(task), 'expectations', () => {
    const byName = new Map<string, GoldenExpectation>()
    const review = (): void => {
      for (const expectation of byName.values()) expectation.review()
    }
    return { byName, review }
  })
}

function streamExpectation(task: Test, stream: 'out' | 'err'): Expectation {
  const expectation = new GoldenExpectation(requireAttempt(task), stream, captureStream(task, stream))
  return checkedAtEnd(task, stream, expectation)
}

function checkedAtEnd<Made extends GoldenExpectation>(task: Test, name: string, expectation: Made): Made {
  const attempt = requireAttempt(task)
  const expectations = expectationsOf(task)
  expectations.byName.set(name, expectation)
  const atEnd = async (): Promise<void> => {
    // Decided once for all, so that an error in checking one golden does not keep another from being checked.
    expectations.passed ??= hasPassed(attempt, expectations.byName.values())
    const isFirst = !expectations.hasThrown
    const passed = await expectations.passed.catch((error: unknown) => {
      expectations.hasThrown = true
      if (isFirst) throw error
    })
    if (passed) expectation.matchIfUnmatched(atEnd)
  }
  // A throw in a fixture's teardown would skip the other teardowns. Here it fails the test cleanly.
  task.context.onTestFinished(atEnd, 0)
  return expectation
}

async function hasPassed(attempt: Attempt, expectations: Iterable<GoldenExpectation>): Promise<boolean> {
  // A body that was cut short has not printed all that it would.
  if (!attempt.bodyPassed || attempt.task.result?.state === 'skip' || failedOtherwise(attempt)) return false
  try {
    for (const expectation of expectations) await expectation.finish()
    return true
  } catch (error) {
    undoWrites(attempt.task)
    throw error
  }
}
