import { expect, test } from 'vitest'
import { patternKey, withFreeWildcards } from '../../src/engine/line-pattern.js'

test('a free wildcard matches other lines, so it has another key', () => {
  expect(patternKey(withFreeWildcards([{ kind: 'any' }]))).not.toBe(patternKey([{ kind: 'any' }]))
})
