import { test as base, expect, type TestAPI } from 'vitest'
import { type Fixtures, fixtures } from './vitest/fixtures.js'
import { logMatchers } from './vitest/log-fixtures.js'

expect.extend(logMatchers)

export { describe, expect } from 'vitest'
export { completeStruct, exact, multiple, sequence, struct } from './logs/verifiers.js'
export { fixtures }
export const test: TestAPI<Fixtures> = base.extend<Fixtures>(fixtures)
