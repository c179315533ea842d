import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest-golden'
import { compare, createPatterns } from 'vitest-golden/core'

const statuses = (pattern, text) => pattern.audit(text).lines.map(({ status }) => status)

// Generated cases, with the verdicts and line statuses that pytest-patterns (commit 94fa4ca) gave for them.
const verdicts = readFileSync(new URL('pattern-verdicts.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))

test.each([
  ['strings', (lines) => lines.join('\n')],
  ['arrays', (lines) => lines],
])('agrees with pytest-patterns on 200 cases, given as %s', (_, form) => {
  expect(verdicts).toHaveLength(200)
  for (const expected of verdicts) {
    const { pattern } = createPatterns()
    for (const [method, lines] of expected.rules) pattern[method](form(lines))
    const { pass } = pattern.audit(expected.text)
    expect({ ...expected, pass, statuses: pass ? statuses(pattern, expected.text) : undefined }).toEqual(
      expected,
    )
  }
})

test.for([
  ['optional', 'a...c', 'abc\nac', 'abcd'],
  ['optional', 'wait\\...', 'wait...', 'waiting'],
  ['optional', '[a].*', '[a].*', 'a'],
  ['optional', '<empty-line>', '\n<empty-line>', ' '],
  ['optional', 'a       b', 'a\tb', 'ab\tb'],
  ['optional', 'a\tb', 'a\tb', 'a b'],
  ['optional', /\d+|\d+ms/g, '1\n22ms\n3', 'x1'],
  ['optional', 'é', '\x1b[1me\u0301\x1b[0m\r\n', 'e'],
  ['inOrder', '\n    a\n\n      b\n  ', 'a\n  b', 'a\nb'],
  ['inOrder', '  a\n  b', '  a\n  b', 'a\nb'],
  ['inOrder', ['  a', '', /b+/], '  a\n\nbb', '  a\nbb'],
  ['continuous', 'a\nb', 'a\n\n\nb', 'a\nb\n\n'],
  ['continuous', 'a\n<empty-line>\nb', 'a\n\n\nb', 'a\nb'],
  ['continuous', 'a\n...\nc', 'a\n\nb\nc', 'a\nc'],
  ['continuous', 'a\n...\nc', 'a\n\nc', 'a\nb\nb\nc'],
])('%s(%j) takes %j, not %j', ([method, rules, good, bad], { patterns }) => {
  patterns.p[method](rules)
  expect(good).toMatchPattern(patterns.p)
  expect(() => expect(bad).toMatchPattern(patterns.p)).toThrow('does not match the pattern')
})

test('a false start is retried further on', ({ patterns }) => {
  patterns.p.continuous('a\nb').optional('...')
  expect(statuses(patterns.p, 'a\nx\na\nb')).toEqual(['optional', 'optional', 'expected', 'expected'])
  expect(patterns.p.audit('a\nx\nb')).toMatchObject({
    pass: false,
    missing: [{ text: 'b', pattern: 'p', nearest: 3 }],
  })
})

test('a line takes its strongest status, and names the pattern behind it', ({ patterns }) => {
  patterns.all.merge('noise', patterns.steps).merge(createPatterns().errors.refused('...!'))
  patterns.noise.optional('a...')
  patterns.steps.inOrder('a1\na2!')
  expect(patterns.all.audit('a0\na1\na2!\nb').lines).toEqual([
    { text: 'a0', status: 'optional', pattern: 'noise' },
    { text: 'a1', status: 'expected', pattern: 'steps' },
    { text: 'a2!', status: 'refused', pattern: 'errors' },
    { text: 'b', status: 'unexpected' },
  ])
})

test('normalize takes text or data', ({ patterns }) => {
  patterns.p.normalize('json').optional('...').inOrder('  "a": 1,\n  "b": ...')
  expect('{"b":2,"a":1}').toMatchPattern(patterns.p)
  expect({ b: 2, a: 1 }).toMatchPattern(patterns.p)
  expect({ b: 2, a: 2 }).not.toMatchPattern(patterns.p)
})

test('a golden can use patterns', ({ patterns }) => {
  const using = [patterns.p.optional('beat ...').refused('beat 0').inOrder('beat 1')]
  const verdict = (output) => compare('a', output, { using }).pass
  expect(['beat 1\na\nbeat 2', 'a', 'a\nbeat 1\nbeat 0', 'beat 1'].map(verdict)).toEqual([
    true,
    false,
    false,
    false,
  ])
})

const shared = test.extend({
  quiet: async ({ patterns }, use) => use(patterns.quiet.optional('debug ...')),
})

shared("patterns can be shared through a user's fixture", ({ patterns, quiet }) => {
  expect('debug 1\nok').toMatchPattern(patterns.own.merge(quiet).inOrder('ok'))
})

describe('refuses', () => {
  test('a merge of an empty pattern', ({ patterns }) => {
    expect(() => patterns.a.merge('nosie').audit('')).toThrow(
      'patterns.a.merge(): the pattern "nosie" has no rules',
    )
  })

  test('a cycle, but not a diamond', ({ patterns }) => {
    patterns.base.inOrder('x')
    patterns.top.merge(patterns.left.merge('base'), patterns.right.merge('base'))
    expect(patterns.top.audit('y').missing).toHaveLength(1)
    patterns.base.merge('top')
    expect(() => patterns.top.audit('x')).toThrow('cycle (top -> left -> base -> top)')
  })

  test('an empty pattern in a matcher, and rules that are none', ({ patterns }) => {
    expect(() => expect('').toMatchPattern(patterns.typo)).toThrow('"typo" has no rules')
    expect(() => expect('').toMatchPattern('typo')).toThrow('takes a named pattern')
    expect(() => patterns.p.refused('')).toThrow('write <empty-line>')
    expect(() => patterns.p.refused(undefined)).toThrow('patterns.p.refused() takes a string')
  })
})

test('a space after the opening backtick does not keep a pattern from being dedented', () => {
  expect(createPatterns().a.inOrder(' \n    one\n      two\n  ').audit('one\n  two\n').pass).toBe(true)
})
