import fc from 'fast-check'
import { expect, test } from 'vitest'
import { jsonOf, normalizeJson } from '../../../src/normalize/formats/json.js'

test('prints one value per line, with keys sorted by code unit', () => {
  expect(normalizeJson('\ufeff{"b":[1,{},[]],"9":null,"10":true,"__proto__":{"a":"\\u0041\\/\x9b"}}')).toBe(`{
  "10": true,
  "9": null,
  "__proto__": {
    "a": "A/\\u009b"
  },
  "b": [
    1,
    {},
    []
  ]
}
`)
})

test.each(['9007199254740993', '0.10000000000000000001', '1e999', '-0', '1.0'])(
  'keeps %s as written',
  (text) => {
    expect(normalizeJson(text)).toBe(`${text}\n`)
  },
)

test('keeps duplicate keys in their order', () => {
  expect(normalizeJson('{"b":2,"a":0,"b":1}')).toBe('{\n  "a": 0,\n  "b": 2,\n  "b": 1\n}\n')
})

test('reads JSON Lines', () => {
  expect(normalizeJson('{"a":1}\r\n\n2\n')).toBe('{\n  "a": 1\n}\n2\n')
})

test.each([
  '',
  '01',
  'truefalse',
  '[1,]',
  '{"a":1,}',
  '{a:1}',
  '{"a" 1}',
  '"a',
  '"\\x"',
  '"\n"',
  'NaN',
  '{} ok',
])('refuses %j', (text) => {
  expect(() => normalizeJson(text)).toThrow(/^output:1: cannot normalize as JSON at column \d/)
})

test('an error names the place, the cause and the way out', () => {
  expect(() => normalizeJson('{\n  "a": \x1b[1m1\n}')).toThrow(
    'output:2: cannot normalize as JSON at column 8, near "{\\n  \\"a\\": \\u001b[1m1\\n}": expected a value. ' +
      "Correct the output, pass only its JSON part to match(), or remove normalize: 'json' to compare it as text.",
  )
})

test('the value can be read back, so different values never normalise alike', () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
      const normal = normalizeJson(text)
      expect(JSON.parse(normal)).toEqual(JSON.parse(text))
      expect(normalizeJson(normal)).toBe(normal)
      expect(jsonOf(JSON.parse(text))).toBe(normal)
    }),
    { seed: 3, numRuns: 500 },
  )
})

test('deep nesting gives a result or a clear error', () => {
  expect(normalizeJson('['.repeat(500) + ']'.repeat(500)).split('\n')).toHaveLength(1000)
  expect(() => normalizeJson('['.repeat(100_000))).toThrow(/column 501.*500 levels deep/)
  expect(() => normalizeJson(`${'['.repeat(500)}${'1,'.repeat(300_000)}1${']'.repeat(500)}`)).toThrow(
    /characters long/,
  )
})

test('megabytes of keys and escapes', () => {
  const value = Object.fromEntries(Array.from({ length: 100_000 }, (_, index) => [`key${index}`, index]))
  value.long = '\n'.repeat(2_000_000)
  expect(normalizeJson(JSON.stringify(value)).split('\n')).toHaveLength(100_004)
})
