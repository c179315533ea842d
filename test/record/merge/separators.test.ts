import { expect, test } from 'vitest'
import { compare, record } from 'vitest-golden/core'

const linux = { vars: { sep: '/', jsonSep: '/' } }
const windows = { vars: { sep: '\\', jsonSep: '\\\\', dir: 'C:\\work\\app' } }

test("sep is the system's separator, and no other", () => {
  const passes = (options) =>
    ['a/b', 'a\\b', 'a\\\\b'].map((text) => compare('a<< sep >>b', text, options).pass)
  expect([passes(linux), passes(windows)]).toEqual([
    [true, false, false],
    [false, true, false],
  ])
})

test.for([
  ['src/lib', 'src\\lib', 'src<< sep >>lib'],
  ['a/b 1/2 in << :int >>', 'a\\b 1/2 in 7', 'a<< sep >>b 1/2 in << :int >>'],
  ['<< dir >>/a/my dir/b', 'C:\\work\\app\\a\\my dir\\b', '<< dir >>/a/my dir<< sep >>b'],
  ['a/b << /x\\/y/ >> "\\n"', 'a\\b x/y "\\n"', 'a<< sep >>b << /x\\/y/ >> "\\n"'],
  ['"src/lib"', '"src\\\\lib"', '"src<< jsonSep >>lib"'],
  ['wrote src/lib', 'made src\\lib', 'made src\\lib'],
  ['wrote a<< sep >>b in 1', 'wrote a\\b in 2', 'wrote a<< sep >>b in 2'],
])('on Windows, %s and the output %s give %s', ([previous, output, after]) => {
  expect(record(output, { ...windows, previous })).toBe(`${after}\n`)
})

test('a first recording does not guess which backslashes are separators', () => {
  expect(record('C:\\work\\app\\a.js dist\\a.js Name\\tREADME.md', windows)).toBe(
    '<< dir >>/a.js dist\\a.js Name\\tREADME.md\n',
  )
})

test('elsewhere a failure gives the hint, and an update takes the output as it is', () => {
  expect(compare('ok\nwrote a\\b', 'ok\nwrote a/b', linux).report).toContain(
    'Line 2 differs only in / against \\.',
  )
  expect(compare('wrote a\\b', 'wrote a/c', linux).report).not.toContain('sep')
  expect(record('wrote a\\b.js', { ...linux, previous: 'wrote a/b.js' })).toBe('wrote a\\b.js\n')
})
