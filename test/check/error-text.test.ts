import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest-golden'

test('an Error reads as its name, message and causes', () => {
  const loop = new RangeError('')
  loop.cause = loop
  const errors = [new Error('a\nb', { cause: { code: 7 } }), loop, runInNewContext('new TypeError("far")')]
  expect(new Error('top', { cause: new AggregateError(errors, 'all failed') })).toMatchInlineGolden(`
    Error: top
    Caused by: AggregateError: all failed
    - Error: a
      b
      Caused by: { code: 7 }
    - RangeError
      Caused by: (circular)
    - TypeError: far
  `)
})

test('under a data format it is a string, unless it has toJSON', () => {
  expect(new Error('a')).toMatchInlineGolden({ normalize: 'json' }, `"Error: a"`)
  expect(Object.assign(new Error('a'), { toJSON: () => 7 })).toMatchInlineGolden({ normalize: 'json' }, `7`)
})
