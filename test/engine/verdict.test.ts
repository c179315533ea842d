import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compare } from 'vitest-golden/core'
import { cases, goldenOf, matches, matchesWith, textOf, vars } from './reference.js'

const passes = (golden, output, options) => compare(golden, output, options).pass
const lines = (count, line) => textOf(Array.from({ length: count }, (_, at) => line(at)))

test('agrees with a brute-force matcher on goldens that mix every tag and directive', () => {
  const verdicts = { true: 0, false: 0 }
  fc.assert(
    fc.property(cases, ({ items, lines }) => {
      const { pass, captures, report } = compare(goldenOf(items), textOf(lines), { vars })
      expect(pass).toBe(matches(items, lines))
      verdicts[pass]++
      if (pass) expect(matchesWith(items, lines, { x: '\0', y: '\0', ...captures })).toBe(true)
      else expect(report).toMatch(/^[-+!] +\d+ +\|/m)
    }),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 3000) },
  )
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(600)
})

describe('takes no first fit', () => {
  test.each([
    ['wildcard', '<< ... >>.js', 'a.json b.js'],
    ['skip', '<< @skip >>\ndone', 'done\nx\ndone'],
    ['unordered', '<< @unordered >>\na<< ... >>\nab\n<< @end >>', 'ab\nac'],
    ['regex alternative', '<< /a|ab/ >>c', 'abc'],
    ['greedy span', '<< :int >>1', '2021'],
    ['lazy regex', '<< /a+?/ >>', 'aaa'],
    ['optional line that is also required', '<< @optional >> a1\na<< :int >>\nb', 'a1\na2\nb'],
    ['capture', '<< x:/a+/ >><< ... >>\n<< x:/a+/ >>', 'aaa\na'],
    [
      'captures in a block',
      '<< @unordered >>\n<< a:int >>\n<< b:int >>\n<< @end >>\nlast << a:int >>',
      '1\n2\nlast 2',
    ],
  ])('%s', (_, golden, output) => {
    expect(passes(golden, output)).toBe(true)
  })
})

test('an unordered block takes each line once', () => {
  const golden = '<< @unordered >>\na\nb\n<< @end >>'
  expect(['b\na', 'a\na', 'a\nb\nb', 'a'].map((output) => passes(golden, output))).toEqual([
    true,
    false,
    false,
    false,
  ])
})

test('generated ids must agree, and the test reads them', () => {
  const golden = 'created << j:hex >>\nended << j:hex >>'
  expect(compare(golden, 'created 8f2\nended 8f2')).toMatchObject({ pass: true, captures: { j: '8f2' } })
  expect(passes(golden, 'created 8f2\nended 000')).toBe(false)
})

test('optional and refused lines use the captured text', () => {
  const golden =
    'job << j:int >>\n<< @optional >> tick << j:int >>\n<< @optional >> lost << :int >>\n<< @refused >> lost << j:int >>'
  expect(passes(golden, 'tick 1\njob 1\nlost 2')).toBe(true)
  expect(passes(golden, 'job 1\ntick 2')).toBe(false)
  expect(passes(golden, 'job 1\nlost 1')).toBe(false)
})

// Each of these would outlast any timeout if the search were exponential.
describe('stays polynomial', () => {
  test.each([
    ['30 wildcards', `${'<< ... >>a'.repeat(30)}b<< ... >>`, 'a'.repeat(5000)],
    ['30 wildcards before a span', `${'<< ... >>a'.repeat(30)}<< :int >>`, 'a'.repeat(5000)],
    ['30 regexes', `${'<< /a*/ >>'.repeat(30)}<< /b/ >>`, 'a'.repeat(5000)],
    ['30 skips', `${'<< @skip >>\na\n'.repeat(30)}b\n<< @skip >>`, 'a\n'.repeat(5000)],
    [
      '30 skips and optional lines',
      `<< @optional >> c\n${'<< @skip >>\na\n'.repeat(30)}b`,
      'a\nc\n'.repeat(2500),
    ],
    [
      'a block of wildcards',
      `<< @unordered >>\n${'a<< ... >>\n'.repeat(2000)}b\n<< @end >>`,
      'a\n'.repeat(2001),
    ],
    [
      'lines that are all optional',
      `<< @optional >> << ... >>\n${lines(5000, String)}b`,
      lines(5000, String),
    ],
  ])('%s', (_, golden, output) => {
    const { pass, report } = compare(golden, output)
    expect(pass).toBe(false)
    expect(report).toMatch(/^- +\d+ +\|/m)
  })
})

test('finds one wrong id among thousands', () => {
  const golden = lines(3000, (at) => `start << j${at}:int >>`) + lines(3000, (at) => `end << j${at}:int >>`)
  const output = lines(3000, (at) => `start ${at}`) + lines(3000, (at) => `end ${at}`)
  expect(passes(golden, output)).toBe(true)
  expect(passes(golden, output.replace('end 1500\n', 'end 7\n'))).toBe(false)
})

test('takes the candidates for a capture from its rarest line', () => {
  const golden = '<< @skip >>\nstart << j:int >>\n<< @skip >>\nfail << j:int >>'
  expect(compare(golden, `${lines(5000, (at) => `start ${at}`)}fail 4995`).captures).toEqual({ j: '4995' })
})

test('past its bound, the search for captures gives an error and no verdict', () => {
  const block = (word) => `<< @unordered >>\n${lines(14, (at) => `${word} << j${at}:int >>`)}<< @end >>\n`
  // Both blocks have the same numbers, but not the same one twice.
  const output = lines(14, (at) => `start ${at % 13}`) + lines(14, (at) => `end ${(at + 1) % 13}`)
  expect(() => compare(block('start') + block('end'), output, { file: 'jobs.out' })).toThrow(
    /^jobs\.out:\d+: no verdict: .*bound/,
  )
})

test('handles a million lines and a 5 MB line', () => {
  const many = lines(1_000_000, (at) => `line ${at}`)
  expect(passes(many, many)).toBe(true)
  const long = 'id 12, '.repeat(750_000)
  expect(passes('id << :int >>, << ... >> 12,<< " " >>', long)).toBe(true)
  expect(passes(`${long}end`, `${long}END`, { mutable: ['int'] })).toBe(false)
})
