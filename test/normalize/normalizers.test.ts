import { expect, test } from 'vitest'
import { applyMode, serialize } from '../../src/normalize/normalizers.js'
import { GoldenError } from '../../src/support/errors.js'

test.each([
  ['json', '[\n  1\n]\n'],
  ['yaml', '- 1\n'],
  ['html', '[ 1]\n'],
  ['whitespace', '[ 1]\n'],
  [(text) => text.slice(1), '  1]'],
])('applies %s', (mode, normal) => {
  expect(applyMode('[  1]', mode)).toBe(normal)
})

test.each([
  ['xml', "but it is 'xml'"],
  [() => {}, 'returned undefined'],
  [async (text) => text, 'returned a promise'],
  [(text) => text.split('\n'), "returned [ 'a' ]"],
  [(text) => JSON.parse(text), 'The normalize function threw'],
])('a bad mode gives a clear error (%#)', (mode, message) => {
  expect(() => applyMode('a', mode)).toThrow(GoldenError)
  expect(() => applyMode('a', mode)).toThrow(message)
})

test('serializes a value', () => {
  expect(serialize({ a: '1' }, 'json')).toBe('{\n  "a": "1"\n}\n')
  expect(serialize({ a: '1' }, 'yaml')).toBe('a: "1"\n')
})
