import { expect, test } from 'vitest'
import { decide } from '../../src/check/decide.js'

test.for([
  ['matches', 'all', false, false, 'pass'],
  ['differs', 'all', false, true, 'record'],
  ['differs', 'all', true, false, 'fail'],
  ['differs', 'new', true, true, 'leave-pending'],
  ['missing', 'new', true, true, 'record'],
  ['missing', 'new', false, true, 'leave-pending'],
  ['missing', 'none', true, true, 'leave-pending'],
])(
  '%s, update %s, recordMissing %s, trusted %s: %s',
  ([golden, update, recordMissing, outputIsTrusted, decision]) => {
    expect(decide({ golden, update, recordMissing, outputIsTrusted })).toBe(decision)
  },
)
