// An async context slows every promise down, so only a file that needs one gets it.
import type { RunnerTask, RunnerTestFile } from 'vitest'
import { processWide } from '../../support/process-wide.js'
import { sourcesOf } from '../internals/module-sources.js'

const CAPTURING = /\b(?:expectedOut|expectedErr|capture|captureFd|logs)\b/
/** A destructured parameter, which is how Vitest too tells what a test, hook or fixture asks for. */
const PARAMETER = /[(,]\s*\{([^{}]*)\}\s*(?:,[^(){}]*)?\)\s*(?:=>|\{)/g
/** These are not told which test calls them. */
const UNTOLD = /\b(?:toMatch(?:Inline)?Golden|toMatchPattern|captureLogs)\b/

const IMPORT = /vitest-golden(?:\/dist\/index\.js)?['"]/

/** `fresh`: they were loaded for the file that is about to run. A worker may run several. */
const fixtures = processWide('fixtures', () => ({ loaded: false, fresh: false }))

export function noteFixturesLoaded(): void {
  Object.assign(fixtures, { loaded: true, fresh: true })
}

export function needsContext(file: RunnerTestFile): boolean {
  const { loaded, fresh } = fixtures
  fixtures.fresh = false
  const concurrent = file.tasks.some(hasConcurrent)
  if (!loaded && !concurrent) return false
  const sources = [...sourcesOf(file.filepath)]
  if (concurrent && sources.some((code) => UNTOLD.test(code))) return true
  return (fresh || (loaded && sources.some((code) => IMPORT.test(code)))) && sources.some(asksToCapture)
}

function asksToCapture(code: string): boolean {
  return (
    CAPTURING.test(code) && [...code.matchAll(PARAMETER)].some(([, names]) => CAPTURING.test(names as string))
  )
}

function hasConcurrent(task: RunnerTask): boolean {
  return task.concurrent === true || (task.type === 'suite' && task.tasks.some(hasConcurrent))
}
