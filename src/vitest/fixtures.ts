import { type CaptureFixtures, captureFixtures } from './capture-fixtures.js'
import { type LogFixtures, logFixtures } from './log-fixtures.js'

export type Fixtures = CaptureFixtures & LogFixtures
export const fixtures = { ...captureFixtures, ...logFixtures }
