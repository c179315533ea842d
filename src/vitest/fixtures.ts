import { type CaptureFixtures, captureFixtures } from './capture-fixtures.js'

export type Fixtures = CaptureFixtures
export const fixtures = { ...captureFixtures }
