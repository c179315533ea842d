import type { Test } from './attempt.js'
import { type CaptureFixtures, captureFixtures } from './capture-fixtures.js'
import { type GoldenFixtures, goldenFixtures } from './golden-fixtures.js'
import { type LogFixtures, logFixtures } from './log-fixtures.js'

export interface Fixtures extends GoldenFixtures, CaptureFixtures, LogFixtures {}

/**
 * The fixtures, for a `test` of your own.
 * @example const test = myTest.extend<Fixtures>(fixtures)
 */
export const fixtures: {
  [Name in keyof Fixtures]: (
    context: Name extends 'transcript' ? { task: Test; tmpDir: string } : { task: Test },
    use: (value: Fixtures[Name]) => Promise<void>,
  ) => Promise<void>
} = { ...goldenFixtures, ...captureFixtures, ...logFixtures }
