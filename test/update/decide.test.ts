import { expect, test } from 'vitest'
import { decide } from '../../src/update/decide.js'

test.for([
  ['differs', 'all', false, true, false, 'record'],
  ['differs', 'all', true, false, false, 'fail'],
  ['differs', 'all', true, false, true, 'record'],
  ['differs', 'new', true, true, false, 'leave-pending'],
  ['differs', 'new', true, false, true, 'fail'],
  ['missing', 'new', true, true, false, 'record'],
  ['missing', 'new', false, true, false, 'leave-pending'],
  ['missing', 'none', true, true, true, 'leave-pending'],
])(
  '%s, update %s, recordMissing %s, trusted %s, a plain snapshot %s: %s',
  ([golden, update, recordMissing, outputIsTrusted, isPlainSnapshot, decision]) => {
    const isMissing = golden === 'missing'
    expect(decide({ isMissing, update, recordMissing, outputIsTrusted, isPlainSnapshot })).toBe(decision)
  },
)
