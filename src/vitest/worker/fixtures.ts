import type { FixtureFunctions } from './attempt.js'
import { type CaptureFixtures, captureFixtures } from './capture-fixtures.js'
import { type GoldenFixtures, goldenFixtures } from './golden-fixtures.js'
import { type LogFixtures, logFixtures } from './log-fixtures.js'

export interface Fixtures extends GoldenFixtures, CaptureFixtures, LogFixtures {}

/**
 * The fixtures, for a `test` of your own.
 * @example const test = myTest.extend<Fixtures>(fixtures)
 */
export const fixtures: FixtureFunctions<Fixtures> = { ...goldenFixtures, ...captureFixtures, ...logFixtures }
