import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import { jsonOf, normalizeJson } from '../../../src/normalize/formats/json.js'
import { yamlOf } from '../../../src/normalize/formats/yaml.js'

test('keeps digits, honours toJSON and leaves out undefined properties', () => {
  const shared = { toJSON: (key) => key }
  expect(
    jsonOf({ big: 2n ** 70n, date: new Date(0), gone: undefined, list: [shared, shared], zero: -0 }),
  ).toBe(
    normalizeJson(
      '{"big":1180591620717411303424,"date":"1970-01-01T00:00:00.000Z","list":["0","1"],"zero":-0}',
    ),
  )
})

class Secret {
  #value = 1
  get value() {
    return this.#value
  }
}

test.each([
  [new Map(), 'a Map'],
  [new Set(), 'a Set'],
  [Number.NaN, 'NaN'],
  [Number.POSITIVE_INFINITY, 'Infinity'],
  [() => 1, 'a function'],
  [Symbol('s'), 'a symbol'],
  [undefined, 'undefined'],
  [/a/, 'RegExp'],
  [new Error('e'), 'Error'],
  [new Uint8Array(1), 'Uint8Array'],
  [new Date(Number.NaN), 'invalid Date'],
  [new Secret(), 'class instance'],
  [{ [Symbol('s')]: 1 }, 'symbol as a key'],
  [Object.assign([1], { extra: 2 }), 'property "extra"'],
  [{ toJSON: () => JSON.parse('') }, 'toJSON threw'],
])('refuses what JSON would flatten, naming the path (%#)', (value, problem) => {
  const write = () => jsonOf({ a: { 'b c': [value] } })
  expect(write).toThrow('Cannot write value.a["b c"][0] as JSON')
  expect(write).toThrow(problem)
})

test('refuses undefined, cycles and endless depth', () => {
  const cycle = { list: [] }
  cycle.list.push(cycle)
  const endless = { toJSON: () => ({ next: endless }) }
  expect(() => jsonOf(undefined)).toThrow('Cannot write value as JSON: it is undefined')
  expect(() => yamlOf(cycle)).toThrow('Cannot write value.list[0] as YAML: it contains itself')
  expect(() => jsonOf(endless)).toThrow('500 levels deep')
})

test('reads values from another realm', () => {
  expect(jsonOf(runInNewContext('({ a: [{}] })'))).toBe(normalizeJson('{"a":[{}]}'))
  expect(() => jsonOf(runInNewContext('new Map()'))).toThrow('a Map')
})

test('YAML holds the numbers that JSON cannot', () => {
  expect(yamlOf([Number.NaN, 1 / 0, -1 / 0, 2n ** 64n])).toBe(
    '- .nan\n- .inf\n- -.inf\n- 18446744073709551616\n',
  )
})
