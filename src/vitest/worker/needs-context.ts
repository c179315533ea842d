// An async context slows every promise down, so only a file that needs one gets it.
import type { RunnerTask, RunnerTestFile } from 'vitest'
import { processWide } from '../../support/process-wide.js'
import { sourcesOf } from '../internals/module-sources.js'

const CAPTURING = /\b(?:expectedOut|expectedErr|capture|captureFd|logs)\b(?=\s*[,}:=/])/g
const MAX_PARAMETERS = 2000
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

/** Whether one is in a destructured parameter, which is how Vitest too tells what a test, hook or fixture asks for. */
function asksToCapture(code: string): boolean {
  for (const { index } of code.matchAll(CAPTURING)) {
    const pattern = closerFrom(code, index)
    const list = code[pattern] === '}' ? closerFrom(code, pattern + 1) : -1
    if (code[list] === ')' && /^\)\s*(?:=>|\{|:)/.test(code.slice(list, list + 20))) return true
  }
  return false
}

/** The bracket that closes the innermost one that is open at `from`, or -1. */
function closerFrom(code: string, from: number): number {
  let depth = 0
  for (let at = from; at < Math.min(code.length, from + MAX_PARAMETERS); at++) {
    const character = code.charAt(at)
    if ('([{'.includes(character)) depth++
    else if (')]}'.includes(character) && depth-- === 0) return at
  }
  return -1
}

function hasConcurrent(task: RunnerTask): boolean {
  return task.concurrent === true || (task.type === 'suite' && task.tasks.some(hasConcurrent))
}
