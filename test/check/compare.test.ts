import { expect, test } from 'vitest'
import { compare, record } from 'vitest-golden/core'

test.each([
  [
    'json',
    '{"b":9007199254740993,"a":[1]}',
    '{"a": [1], "b": 9007199254740993}',
    '{"a":[1],"b":9007199254740992}',
  ],
  ['yaml', 'b: 1\na: [x]', 'a:\n- x\nb: 1', 'a: [x]\nb: "1"'],
  ['html', '<p b=1 a=2>x</p>', '<p a="2"  b="1">\n x</p>', '<p a=2 b=1>y</p>'],
  ['whitespace', 'a  b', ' a\tb \n\n', 'ab'],
  [(text) => text.toLowerCase(), 'A', 'a', 'b'],
])('normalize: %s', (normalize, recorded, same, different) => {
  const golden = record(recorded, { normalize })
  expect([same, different].map((output) => compare(golden, output, { normalize }).pass)).toEqual([
    true,
    false,
  ])
})

test('tags work inside normalised data, and objects are taken', () => {
  const options = { normalize: 'json', mutable: ['int'] }
  expect(record({ id: 7n, ok: true }, options)).toBe('{\n  "id": << :int >>,\n  "ok": true\n}\n')
})

test('a golden without tags may hold the same data in another layout', () => {
  const verdict = (output) => compare('{"b": 1, "a": 2}', output, { normalize: 'json' }).pass
  expect([verdict({ a: 2, b: 1 }), verdict({ a: 1, b: 2 })]).toEqual([true, false])
  const { report } = compare('{"b": 1, "a": 2}', { a: 2, b: 3 }, { normalize: 'json', color: false })
  expect(report.match(/^[-+] +\d.*/gm)).toEqual(['- 3   |   "b": 1', '+   3 |   "b": 3'])
})

test.each(['10%\r55%\r\x1b[Kdone\n', 'a\nb\n\x1b[2A\x1b[Jdone\n'])('the screen of %j is "done"', (output) => {
  expect(record(output, { ansi: 'screen' })).toBe('done\n')
})

test("with ansi: 'keep', colour counts", () => {
  const golden = record('\x1b[32m5ms\x1b[39m', { ansi: 'keep', mutable: ['duration', 'int'] })
  expect(golden).toBe('<< "\\u001b[32m" >><< :duration >><< "\\u001b[39m" >>\n')
  expect(compare(golden, '\x1b[31m5ms\x1b[39m', { ansi: 'keep' }).pass).toBe(false)
})

test.each([
  ['a', { exakt: true }, /unknown option "exakt"\. Known options: ansi, /],
  ['a', { ansi: 'none' }, /ansi must be 'strip' or 'keep' or 'screen' or 'styled', but is 'none'/],
  ['a', { vars: { 'a-b': 1 } }, /vars must be/],
  ['a', { mutable: ['nope'] }, /unknown span "nope"/],
  ['{\n"a": }', { normalize: 'json' }, /^output:2: cannot normalize as JSON/],
  ['ééé', { maxBytes: 5 }, /^output: it has more than maxBytes/],
  [undefined, {}, /must be a string or bytes, but is undefined/],
  [{ a: 1 }, {}, /set normalize: 'json' or 'yaml'/],
  [Promise.resolve('a'), { normalize: 'json' }, /Await it/],
])('refuses %j with %j', (output, options, message) => {
  expect(() => compare('a', output, options)).toThrow(message)
})

test('a copy of the result has all of it', () => {
  expect({ ...compare('a', 'a') }).toStrictEqual({ pass: true, captures: {}, report: '', warnings: [] })
  expect({ ...compare('<< @refused >> error\n<< @skip >>', 'an error') }.warnings).toHaveLength(1)
})
