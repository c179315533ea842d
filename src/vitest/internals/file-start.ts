// When this run of the test file began. Vitest's own `startTime` is taken after the file's top-level code has run.
import { TestRunner } from 'vitest'
import type { Period } from '../../language/time-format.js'
import { orUndefined } from '../../support/errors.js'
import { processWide } from '../../support/process-wide.js'
import { now, threadStart } from '../../support/real-node.js'

/** A worker runs one file at a time. */
const start = processWide('file-start', (): { at: number | undefined } => ({ at: undefined }))

/** The two times that `:now` lies between. Where the file's start was not seen, that of its worker stands in. */
export function fileRunSoFar(): Period {
  return { from: start.at ?? Math.floor(threadStart()), to: now() }
}

export function trackFileStarts(): void {
  const original = Reflect.get(TestRunner.prototype, 'onBeforeCollect')
  Reflect.set(TestRunner.prototype, 'onBeforeCollect', function (this: TestRunner, ...args: unknown[]) {
    start.at = now()
    return original?.apply(this, args)
  })

  // That hook is too late for the file that is loading us. Its start is counted back from when Vitest notes how
  // long it took to load.
  start.at = undefined
  const file = orUndefined(() => TestRunner.getCurrentSuite().file)
  if (!file || file.collectDuration !== undefined) return
  Object.defineProperty(file, 'collectDuration', {
    configurable: true,
    set(value: number) {
      Object.defineProperty(file, 'collectDuration', { value, enumerable: true, writable: true })
      start.at = Math.floor(now() - value - (file.setupDuration ?? 0))
    },
  })
  // The first reading of the clock is slow, and would make that start late.
  now()
}
