import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, stringify } from 'yaml'
import { normalizeYaml, yamlOf } from '../../../src/normalize/formats/yaml.js'

test.each([
  [
    '{b: [1, {d: ~, c: True}, [x, z]], a: {}} # note',
    'a: {}\nb:\n  - 1\n  - c: true\n    d: null\n  - - x\n    - z\n',
  ],
  ['a: &x {k: 1}\nb: *x', 'a:\n  k: 1\nb:\n  k: 1\n'],
  ['- &x [&x 1]\n- *x', '- - 1\n- 1\n'],
  ['a: &x {k: 1}\nb: {<<: *x}', 'a:\n  k: 1\nb:\n  <<:\n    k: 1\n'],
  ['---\na\n---\n---\nb\n...\n', 'a\n---\nnull\n---\nb\n'],
  ['[1, "1", no, \'no\', "word", 1.0, 0x1F]', '- 1\n- "1"\n- no\n- "no"\n- word\n- 1.0\n- 0x1F\n'],
  ['[9007199254740993, 0.10000000000000000001]', '- 9007199254740993\n- 0.10000000000000000001\n'],
  ['["1.2.3", "12ms", "--flag", "2024-01-02"]', '- 1.2.3\n- 12ms\n- --flag\n- "2024-01-02"\n'],
  ['a: >\n  one\n  two\n\n  three\n', 'a: |\n  one two\n  three\n'],
  ['["a\\nb", "a \\nb"]', '- |-\n  a\n  b\n- "a \\nb"\n'],
  ['b: 2\na: 0\nb: 1', 'a: 0\nb: 2\nb: 1\n'],
  ['[!Ref a, !!str ~, !!set {b, a}, ! 1]', '- !Ref a\n- !!str ~\n- !!set\n  a: null\n  b: null\n- ! 1\n'],
  ['[!!binary aGk=, !a%20b c]', '- !!binary aGk=\n- !a%20b c\n'],
  ['%TAG !e! tag:example.com,2000:\n---\n!e!a [1]', '!<tag:example.com,2000:a>\n- 1\n'],
  ['{[b, a]: {c: 1}, z: 1}', 'z: 1\n? - b\n  - a\n: c: 1\n'],
  ['%YAML 1.1\n---\n010\n...\n%YAML 1.2\n---\n010', '%YAML 1.1\n---\n010\n...\n%YAML 1.2\n---\n010\n'],
  ['# nothing\n', ''],
])('%j becomes %j and stays so', (text, normal) => {
  expect(normalizeYaml(text)).toBe(normal)
  expect(normalizeYaml(normal)).toBe(normal)
})

test.each([
  ['a: 1\nb: c: d', /^output:2: cannot normalize as YAML at column 4, near .*remove normalize: 'yaml'/],
  ['a: *gone', /no anchor/],
  ['&a [*a]', /contains it/],
  ['%TAG !\n', /cannot normalize as YAML/],
  ['['.repeat(100_000), /500 levels deep/],
  ['- '.repeat(100_000), /500 levels deep/],
])('refuses what it cannot read (%#)', (text, message) => {
  expect(() => normalizeYaml(text)).toThrow(message)
})

test('refuses aliases that explode in size or depth', () => {
  const chain = (length, item) =>
    `- &a0 x\n${Array.from({ length }, (_, index) => `- &a${index + 1} [${item(`*a${index}`)}]\n`).join('')}`
  expect(() => normalizeYaml(chain(40, (alias) => `${alias}, ${alias}`))).toThrow('aliases expand')
  expect(() => normalizeYaml(chain(600, (alias) => alias))).toThrow('500 levels deep')
})

const tricky = fc.string({
  unit: fc.constantFrom(
    ...' \n\n\t\r:#-?.,[{"\'\\|>!&*%~_a1é\xa0\x85\ufeff\ud800',
    '---',
    'no',
    'null',
    '0x',
  ),
  maxLength: 6,
})
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    tricky,
    fc.oneof(fc.double(), fc.boolean(), fc.constant(null), fc.string({ unit: 'binary' })),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.oneof(tricky, fc.constant('k'.repeat(1100))), tie('value'), { maxKeys: 3 }),
  ),
}))

test('the value can be read back, so different values never normalise alike', () => {
  fc.assert(
    fc.property(value, (data) => {
      const normal = yamlOf(data)
      expect(parse(normal)).toEqual(data)
      expect(normalizeYaml(normal)).toBe(normal)
    }),
    { seed: 4, numRuns: 2000 },
  )
})

test('the style of the input does not count', () => {
  fc.assert(
    fc.property(fc.json(), (json) => {
      const quoted = stringify(JSON.parse(json), { defaultStringType: 'QUOTE_SINGLE', indent: 4 })
      expect(normalizeYaml(quoted)).toBe(normalizeYaml(json))
    }),
    { seed: 5, numRuns: 200 },
  )
})

test('nesting up to the limit, and a large mapping', () => {
  expect(normalizeYaml(`${'['.repeat(500)}a${']'.repeat(500)}`)).toBe(`${'- '.repeat(500)}a\n`)
  const text = Array.from({ length: 50_000 }, (_, index) => `key${index}: ${'word '.repeat(8)}\n`).join('')
  expect(normalizeYaml(text).split('\n')).toHaveLength(50_001)
})
