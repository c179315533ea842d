import { test as base, type TestAPI } from 'vitest'
import { type Fixtures, fixtures } from './vitest/fixtures.js'

export { describe, expect } from 'vitest'
export { fixtures }
export const test: TestAPI<Fixtures> = base.extend<Fixtures>(fixtures)
