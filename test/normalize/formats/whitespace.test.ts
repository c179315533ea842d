import fc from 'fast-check'
import { expect, test } from 'vitest'
import { normalizeWhitespace } from '../../../src/normalize/formats/whitespace.js'

test.each([
  ['  a \t b  \r\n\n \t\nc', 'a b\nc\n'],
  ['\xa0a\xa0', '\xa0a\xa0\n'],
  [' \n', ''],
])('%j becomes %j', (text, normal) => {
  expect(normalizeWhitespace(text)).toBe(normal)
})

test('keeps the words of each line, and is idempotent', () => {
  const words = (text) => text.split('\n').flatMap((line) => line.match(/[^ \t\r]+/g)?.join('|') ?? [])
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'ab \t\r\n\xa0') }), (text) => {
      const normal = normalizeWhitespace(text)
      expect(words(normal)).toEqual(words(text))
      expect(normalizeWhitespace(normal)).toBe(normal)
    }),
    { seed: 7, numRuns: 1000 },
  )
})
