import { stripVTControlCharacters } from 'node:util'
import { afterEach, vi } from 'vitest'
import { describe, expect, test } from 'vitest-golden'
import { compare, createPatterns } from 'vitest-golden/core'
import { binaryView } from '../../src/report/binary.js'
import { createStyle } from '../../src/report/style.js'

const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at + 1)}\n`).join('')
const report = (golden, output, options) =>
  compare(golden, output, { color: false, file: 'a.out', ...options }).report

afterEach(() => vi.unstubAllEnvs())

describe('diff', () => {
  test.each([
    ['only the changed line', 'took << :int >>ms\ntotal 1', 'took 7ms\ntotal 0'],
    ['tags in a changed line', '3 files in << :duration >> by << ... >>', '4 files in 9ms by a b'],
    ['a new mutable rule', '3 files in 5ms', '3 dirs in 9ms', { mutable: ['duration'] }],
    ['telling whitespace', 'name:<< " " >>\na b\n  x\nend\n<< "" >>', 'name:\na\tb\n    x\nend '],
    ['a lone CR', 'a\nb', 'a\rb'],
    ['control characters', 'safe', '\x1b[2J\x1b]0;title\x07\u202e'],
    ['an unclosed tag', 'took << :duration >', 'took 5ms'],
    ['a no-break space', 'size 5\u00a0MB', 'size 5 MB'],
    [
      'variables and captures',
      'port << port >>\nnew << j:hex >>\nend << j:hex >>',
      'port 81\nnew 8f2\nend 000',
      { vars: { port: 80 } },
    ],
    [
      'directives',
      '<< @skip >>\n<< @unordered >>\njob a\njob b\njob c\n<< @end >>\n<< @refused >> bad',
      'x\nbad\njob c\njob a',
    ],
    [
      'folded context',
      lines(40, (n) => `line ${n}`),
      lines(40, (n) => (n === 10 ? 'ten' : n === 30 ? 'line 30\nnew' : `line ${n}`)),
    ],
    [
      'a long line',
      `${'x '.repeat(400)}old ${'y '.repeat(400)}z`,
      `${'x '.repeat(400)}new ${'y '.repeat(400)}z`,
    ],
    ['conflict markers', '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> main', 'a'],
    ['the final newline', 'a', 'a', { exact: true }],
    [
      'a pattern in use',
      'a',
      'a\nbeat 1',
      { using: [createPatterns().beats.optional('beat ...').inOrder('beat 2')] },
    ],
    [
      'in full',
      '<< @skip >>\ntook << :int >>ms\ntotal 1\n<< @optional >> beat',
      'x\ntook 7ms\nbeat\ntotal 0',
      { report: 'full' },
    ],
  ])('%s', (_, golden, output, options) => {
    expect(report(golden, output, options)).toMatchGolden()
  })
})

describe('patterns', () => {
  const audit = (text, options) => {
    const { noise, errors, full } = createPatterns({ color: false, ...options })
    noise.optional('heartbeat ...')
    errors.refused('...failed...')
    full
      .merge(noise, errors)
      .inOrder('connecting to ...\nmigrated ... tables\ndone')
      .continuous('begin\ncommit')
    return full.audit(text).report
  }
  const text = `done\nconnecting to db\n${lines(60, (n) => `heartbeat ${n}`)}begin\nretry failed \ncommit\nmigrated 3 tabels\n`

  test('in emoji', () => expect(audit(text)).toMatchGolden())
  test('in ASCII', () => {
    expect(audit(text, { ascii: true })).toMatchGolden()
    expect(audit(text, { ascii: true })).toMatch(/^[\n -~]+$/)
  })
})

test('bytes', () => {
  const golden = Buffer.from(Array.from({ length: 60 }, (_, at) => 60 + at))
  const output = Buffer.from(golden).fill(0xff, 21, 23).subarray(0, 40)
  expect(binaryView(golden, output, createStyle({ color: false, ascii: false })).join('\n')).toMatchGolden()
})

test('a huge mismatch gets a short report', () => {
  const everyLine = report(
    lines(50_000, (n) => `old ${n}`),
    lines(50_000, (n) => `new ${n}`),
  )
  expect(everyLine.split('\n').length).toBeLessThan(130)
  expect(everyLine).toContain('49,976 more differences')
  const oneLine = report(`${'ab '.repeat(1_700_000)}old`, `${'ab '.repeat(1_700_000)}new`)
  expect(oneLine.length).toBeLessThan(1000)
  expect(oneLine).toMatch(/ab old\n.*\^\^\^\n.*ab new/)
})

test('no line of a report can pass for a stack frame', () => {
  expect(report('a', '    at f (/x.js:1:1)')).not.toMatch(/^\s*at /m)
})

test('colour follows the environment, and highlights replace carets', () => {
  vi.stubEnv('NO_COLOR', '')
  vi.stubEnv('FORCE_COLOR', '1')
  const coloured = compare('total one', 'total two').report
  expect(coloured).toContain('total \x1b[7mtwo\x1b[27m')
  expect(stripVTControlCharacters(coloured)).toBe(
    report('total one', 'total two', { file: undefined }).replace(/\n.*\^/g, ''),
  )
  vi.stubEnv('NO_COLOR', '1')
  expect(compare('total one', 'total two').report).not.toContain('\x1b')
})
