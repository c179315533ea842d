import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compare, record } from 'vitest-golden/core'

const ANY = '<< ... >>'
const PREFIX = '<< s:hex(7) >><< :hex(33) >>'
const SHA = '3fa2c91'.padEnd(40, 'e0')

/** The verdict, which the quick match and the engine must agree on. */
function passes(line, text, options) {
  const { pass } = compare(line, text, options)
  expect(compare(`<< # compiled >>\n${line}`, text, options).pass).toBe(pass)
  return pass
}

test.each([
  [
    'near(20, 0.5)',
    ['20', '20.45 s', '20ms', '20em', '20. Done', '2e1!'],
    ['2095', '20.95', '20e5', '20E-5'],
  ],
  ['hex(8)', ['deadbeef', 'deadbeef 12', 'deadbeef-12', 'deadbee0xff'], ['123456789012', 'deadbeefa']],
  ['int(2)', ['20.95', '20-5', '-2 a'], ['209', '-20']],
  ['id(4)', ['a3F9.js'], ['a3F9x', 'a3F9_', 'a3F9-x']],
  ['base64(8)', ['a2ahLcSw.', 'a2ah+w==abc'], ['a2ahLcSw/', 'a2ahLcSw=', 'a2ah+Lc==', 'a2ah-Lc-x']],
])('a wildcard after :%s does not continue it', (span, fitting, others) => {
  for (const line of [`<< :${span} >>${ANY}`, `<< a:${span} >>${ANY}`, `<< :${span} >>${ANY}<< "" >>${ANY}`])
    expect([...fitting, ...others].filter((text) => passes(line, text))).toEqual(fitting)
})

test.each([
  [
    'near(20, 0.5)',
    ['20', 'a 20', 'job-20', '10-20', '+20'],
    ['120', '0.20', '-20', 'at -20', '1e20', '1e-20'],
  ],
  ['hex(8)', ['sha=deadbeef', '0xdeadbeef'], ['123456789012', 'adeadbeef']],
  ['int(2)', ['1.20', 'job-20', '-2'], ['120', '-20']],
  ['id(4)', ['a/a3F9'], ['xa3F9', 'x-a3F9']],
  ['base64(8)', ['key=a2ahLcSw'], ['+a2ahLcSw']],
])('a wildcard before :%s does not continue it', (span, fitting, others) => {
  for (const line of [`${ANY}<< :${span} >>`, `${ANY}${ANY}<< a:${span} >>`])
    expect([...fitting, ...others].filter((text) => passes(line, text))).toEqual(fitting)
})

test("the characters of a user's own span are those of its regex", () => {
  const spans = { id: /usr_[A-Z]+/ }
  expect(['usr_ABc', 'usr_ABC'].map((text) => passes(`<< :id(6) >>${ANY}`, text, { spans }))).toEqual([
    true,
    false,
  ])
})

test.each([
  ['0x<< :hex(12) >>', '0x7ffd5e8a1c20'],
  [PREFIX, SHA],
  [`${ANY}<< :hex(7) >><< :hex >>${ANY}`, `at ${SHA} ok`],
  [`<< :hex(7) >>e0${ANY}`, SHA],
  [`<< :hex >>${ANY}0e`, SHA],
  [`<< :hex(7) >>${ANY}<< :hex(33) >>`, SHA],
  [`${ANY}a${ANY}<< :int(2) >>1`, 'a a201'],
  [`${ANY}1${ANY}<< :int(2) >>`, '1 120'],
])('beside text, a span or a wildcard that takes nothing, %s means what it says', (line, text) => {
  expect(passes(line, text)).toBe(true)
})

test('a line passes if any reading of it keeps to that', () => {
  const piece = fc.constantFrom(ANY, '<< :int(2) >>', '1', ' ')
  // Wildcards side by side are one. Beside the span, one is empty or has no digit at that end.
  const regexOf = (pieces) =>
    pieces
      .filter((one, at) => one !== ANY || pieces[at - 1] !== ANY)
      .map((one, at, all) => {
        const guard = (other, regex) => (other?.includes(':') ? regex : '')
        if (one === ANY) return `(?:${guard(all[at - 1], '(?!\\d)')}.+${guard(all[at + 1], '(?<!\\d)')})?`
        return one.includes(':') ? '\\d\\d' : one
      })
      .join('')
  const text = fc.string({ unit: fc.constantFrom('1', '2', ' '), maxLength: 9 })
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), text, (pieces, text) => {
      expect(passes(`(${pieces.join('')})`, `(${text})`)).toBe(new RegExp(`^${regexOf(pieces)}$`).test(text))
    }),
    { seed: 1, numRuns: 3000 },
  )
})

test('a long line with many places for the spans is decided quickly', { timeout: 10_000 }, () => {
  const line = `${ANY}<< :hex(8) >>${ANY}x${ANY}<< :int(2) >>!`
  expect(passes(line, `${'deadbeef x '.repeat(2000)}123!`)).toBe(false)
})

test('a capture takes a whole token, and is not continued once it has its text', () => {
  expect(compare(`${ANY}<< id:hex(4) >>${ANY}`, 'a 123456 beef z').captures).toEqual({ id: 'beef' })
  const golden = `<< s:hex(7) >>\n<< s:hex(7) >>${ANY}`
  expect(['3fa2c91 ok', SHA].map((text) => passes(golden, `3fa2c91\n${text}`))).toEqual([true, false])
})

test('a mutable rule has the bound too, but does not fail the text that the golden has', () => {
  const options = { mutable: ['hex(7)'] }
  const texts = ['81c0aa4 ok', SHA, '81c0aa4e0']
  expect(texts.map((text) => passes(`3fa2c91${ANY}`, text, options))).toEqual([true, true, false])
  expect(['e03fa2c91', 'e081c0aa4'].map((text) => passes(`${ANY}3fa2c91`, text, options))).toEqual([
    true,
    false,
  ])
})

test('a refused line also refuses a longer token, and an optional one does not allow it', () => {
  const line = `${ANY}<< :hex(32) >>${ANY}`
  expect(passes(`<< @refused >> ${line}\n<< @skip >>`, `key ${SHA}`)).toBe(false)
  expect(passes(`<< @optional >> ${line}\n<< @refused >> ${line}\n<< @skip >>`, `key ${SHA}`)).toBe(false)
  expect(passes(`<< @optional >> ${line}`, `key ${SHA}`)).toBe(false)
})

test.each([
  [`<< :hex(8) >>${ANY}`, '123456789012'],
  [`<< :near(20, 0.5) >>${ANY}`, '2095'],
  [`<< @skip >>\ncommit ${ANY}<< :hex(7) >>\n<< @skip >>`, `a\ncommit ${SHA}\nb`],
  [`<< @optional >> << :hex(7) >>${ANY}\nok`, `${SHA}\nok`],
])('the failure of %j shows how to write a prefix', (golden, output) => {
  expect(compare(golden, output).report).toContain(PREFIX)
})

test('another failure of such a line does not', () => {
  expect(compare(`<< :hex(8) >>${ANY}`, 'nope').report).not.toContain(PREFIX)
  expect(compare(`<< @optional >> << :hex(7) >>${ANY}\nok`, '3fa2c91 a\nno').report).not.toContain(PREFIX)
})

test.each([
  [`<< :hex(8) >>${ANY}`, '123456789012', '123456789012'],
  [`took << :near(20, 0.5) >>${ANY}`, 'took 2095', 'took 2095'],
  [`took << :near(20, 0.5) >>${ANY}`, 'took 20.95 ms', 'took 20.95 ms'],
  [`at ${ANY}<< :int(2) >> pid << :int >>`, 'at 120 pid 7', 'at 120 pid << :int >>'],
  [`old commit << :hex(7) >>${ANY}`, 'new commit 3fa2c91 (main)', `new commit << :hex(7) >>${ANY}`],
  [`at ${ANY}<< :hex(4) >>${ANY} old`, 'at 3fa2 123456 new', `at << :hex(4) >> 123456 new`],
  [`old commit ${PREFIX}`, `new commit ${SHA}`, `new commit ${PREFIX}`],
])('an update of %j to %j', (previous, output, golden) => {
  expect(record(output, { previous })).toBe(`${golden}\n`)
})

test('an update always finds a golden', () => {
  const tags = ['hex(4)', 'int(2)', 'id(4)', 'near(20, 0.5)'].map((span) => `<< :${span} >>`)
  const words = ['took', ' ', '-', '.', '20', '95', 'beef']
  const lineOf = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 6 })
  const mutable = fc.subarray(['hex(4)', 'near(20, 0.5)'])
  fc.assert(
    fc.property(
      lineOf(ANY, ANY, ANY, ...tags, ...words),
      lineOf(...words),
      mutable,
      (line, text, mutable) => {
        record(`the run ${text}`, { previous: `the run ${line}`, mutable })
      },
    ),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 3000) },
  )
})
