// An async context tells whose output a line is, but slows every promise down. So only a file that may need one gets
// it: one whose code has any of the words below. A word in a comment or a title costs time, and changes no result.
import type { RunnerTask, RunnerTestFile } from 'vitest'
import { processWide } from '../../../support/process-wide.js'
import { mentionsAny } from '../../internals/module-sources.js'

const CAPTURING_FIXTURES = ['expectedOut', 'expectedErr', 'capture', 'logs']
/** Vitest does not tell these which of several concurrent tests calls them. */
const ASK_FOR_THEIR_TEST = ['Golden', 'toMatchPattern', 'captureLogs']
const IMPORTS = ['vitest-golden"', "vitest-golden'", 'vitest-golden/dist/index.js']

/** `forThisFile`: the fixtures were loaded for the file that is about to run. A worker may run several. */
const fixtures = processWide('fixtures', () => ({ loaded: false, forThisFile: false }))

export function noteFixturesLoaded(): void {
  Object.assign(fixtures, { loaded: true, forThisFile: true })
}

export function needsContext({ filepath, tasks }: RunnerTestFile): boolean {
  const hasFixtures = fixtures.forThisFile || (fixtures.loaded && mentionsAny(filepath, IMPORTS))
  fixtures.forThisFile = false
  if (hasFixtures && mentionsAny(filepath, CAPTURING_FIXTURES)) return true
  return tasks.some(hasConcurrent) && mentionsAny(filepath, ASK_FOR_THEIR_TEST)
}

function hasConcurrent(task: RunnerTask): boolean {
  return task.concurrent === true || (task.type === 'suite' && task.tasks.some(hasConcurrent))
}
