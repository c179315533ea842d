import fc from 'fast-check'
import { expect, test } from 'vitest-golden'
import { groupChanges } from 'vitest-golden/core'
import { editsOf } from '../../src/review/edits.js'
import { withEdits } from '../../src/review/sides.js'

const groupsOf = (...pairs) => groupChanges(pairs.map(([before, after]) => ({ before, after })))
const membersOf = (...pairs) => groupsOf(...pairs).map(({ members }) => members)

test.for([
  ['a word, in other lines', ['x = old(1)', 'x = fresh(1)'], ['  y = old(2) + z', '  y = fresh(2) + z']],
  ['a value of one name', ['{ a: 1, flags: 64 }', '{ a: 1, flags: 0 }'], ['flags: 64,', 'flags: 0,']],
  ['a block, at another depth', ['a\nb', 'a\n  c {\n  }\nb'], ['  x\n  y', '  x\n    c {\n    }\n  y']],
  ['an indentation', ['a', '  a'], ['\tb', '\t  b']],
])('one change: %s', ([, ...pairs]) => {
  expect(membersOf(...pairs)).toEqual([[0, 1]])
})

test.for([
  [
    'true, of two names',
    ['"visible": false,', '"visible": true,'],
    ['"isAdmin": false,', '"isAdmin": true,'],
  ],
  ['null, of two names', ['"a": "x",', '"a": null,'], ['"b": "x",', '"b": null,']],
  [
    'true, of two joined names',
    ['is-shown-flag: false', 'is-shown-flag: true'],
    ['is-admin-flag: false', 'is-admin-flag: true'],
  ],
  ['true, of two numbers', ['"200": false,', '"200": true,'], ['"403": false,', '"403": true,']],
  ['True, of two names', ['visible: False', 'visible: True'], ['isAdmin: False', 'isAdmin: True']],
  [
    'true, of two coloured names',
    ['\x1b[1ma\x1b[22m: false', '\x1b[1ma\x1b[22m: true'],
    ['\x1b[1mb\x1b[22m: false', '\x1b[1mb\x1b[22m: true'],
  ],
  [
    'an edit, once and twice in a line',
    ['label=user role=user', 'label=admin role=user'],
    ['label=user role=user', 'label=admin role=admin'],
  ],
  [
    'a new line after an empty one, at two depths',
    ['a:\n  b\nz', 'a:\n  b\n\n  c\nz'],
    ['a:\n  b\nz', 'a:\n  b\n\nc\nz'],
  ],
  [
    'decimals, of two coloured numbers',
    ['n: \x1b[1m1.5', 'n: \x1b[1m1.6'],
    ['n: \x1b[1m2.5', 'n: \x1b[1m2.6'],
  ],
  ['quotes, around two values', ['"a": 5, x', '"a": "5", x'], ['"b": 5, x', '"b": "5", x']],
  ['two numbers', ['n: 1,', 'n: 2,'], ['n: 1,', 'n: 3,']],
  ['a sign, of two numbers', ['n: 1,', 'n: -1,'], ['n: 2,', 'n: -2,']],
  ['decimals, of two numbers', ['n: 1.5,', 'n: 1.6,'], ['n: 2.5,', 'n: 2.6,']],
  ['an edit, alone and beside another', ['f(a, b, c)', 'g(a, b, c)'], ['f(a, b, c)', 'g(a, b, d)']],
  ['an edit, with and without an indentation', ['f(a)', 'g(a)'], ['f(a)', '  g(a)']],
  ['a new line, at two depths', ['a:\nz', 'a:\n  b\nz'], ['a:\nz', 'a:\nb\nz']],
  ['a space and a no-break space', ['a b', 'a b '], ['a b', 'a b\u00a0']],
  ['a line that came, and that went', ['a', 'a\nb'], ['a\nb', 'a']],
  ['two new results', [undefined, 'a'], [undefined, 'a']],
])('two changes: %s', ([, ...pairs]) => {
  expect(membersOf(...pairs)).toEqual([[0], [1]])
})

test.for([
  '{"ok": 9, "@03": #}',
  'HTTP @03: #',
  'group@.0.enabled: #',
  'tax@: $#',
  '"/user@/:id": #',
  '"user@ enabled": #',
  '\x1b[38:5:9muser@\x1b[39m.\x1b[32mon\x1b[39m = #',
  'call@(0, #)',
  'list@[0] = #',
  'time@ (ms): #',
  'Tests: # kind@, 5 passed',
])('a value keeps its whole name: %j', (line) => {
  const pairOf = (name) => ['3', '4'].map((value) => line.replace('@', name).replace('#', value))
  expect(membersOf(pairOf('2'), pairOf('4'), pairOf('2'))).toEqual([[1], [0, 2]])
})

test('the rare change comes first, and ids do not depend on the other pairs', () => {
  const wide = ['f(a)\nflags: 64', 'g(a)\nflags: 64']
  const rare = ['f(b)\nflags: 64', 'g(b)\nflags: 0']
  const groups = groupsOf(wide, rare, wide, ['same', 'same'])
  expect(groups).toEqual([
    { id: expect.stringMatching(/^[\da-f]{6}$/), text: '- flags: 64\n+ flags: 0', members: [1] },
    { id: groupsOf(wide)[0].id, text: '- f(\n+ g(', members: [0, 1, 2] },
  ])
})

test('ids that would be equal get longer', () => {
  const ids = groupChanges(
    Array.from({ length: 12_000 }, (_, n) => ({ before: 'n: 0', after: `n: ${n + 1}` })),
  ).map(({ id }) => id)
  expect([new Set(ids).size, new Set(ids.map(({ length }) => length))]).toEqual([12_000, new Set([6, 12])])
})

test('each kind of change can be seen, and none acts on a terminal', ({ golden }) => {
  const groups = groupsOf(
    ['"a"', '"a "'],
    ['a b', 'a b '],
    ['c d e', 'c d\u00a0e'],
    ['f g h', 'f g\u200d h'],
    ['i j k\r', 'i j k'],
    ['caf\u00e9 au lait', 'cafe\u0301 au lait'],
    ['l m', 'l m\x1b[2J\x9b\u202e'],
    ['say \\e[1m', 'say \x1b[1m'],
    ['blank  cell', 'blank \u2800 cell'],
    ['\t order', ' \torder'],
    ['{ on: 0, off: { on: 0 } }', '{ on: 1, off: { on: 1 } }'],
    ['n', 'n\n'],
    ['  o', '\to'],
    ['    p\n    q', 'p\nq'],
    ['r', 'r\n  s {\n    t\n  }'],
    ['$.source(one, two)', 'one, two'],
    ['wrap(u + v + w)', 'u + v + w'],
    ['wrap(x * y * z)', 'x * y * z'],
    ['line = 1;', 'line = 2;'],
    ['"line": 1;', '"line": 2;'],
  )
  golden('txt').match(groups.map(({ text }) => text).join('\n\n'))
})

test('no part of a large change is left out', () => {
  const lines = (word) => Array.from({ length: 3000 }, (_, at) => `${word}${at}`).join('\n')
  const [{ text }] = groupsOf([lines('a'), `${lines('b')} ${'c'.repeat(1000)} end`])
  expect([text.split('\n').length, text.endsWith('c end')]).toEqual([6000, true])
})

test('every byte that differs belongs to an edit, and an edit changes nothing else', () => {
  const line = fc
    .array(fc.constantFrom('a', 'b', '1', '-', '.', ' ', '  ', '\t', '\r', 'true', ':', 'é'), {
      maxLength: 6,
    })
    .map((some) => some.join(''))
  const lines = fc.array(line, { maxLength: 6 })
  fc.assert(
    fc.property(lines, lines, lines, (shared, old, fresh) => {
      const [before, after] = [
        [...old, ...shared, ...fresh],
        [...fresh.slice(1), ...shared, ...old.slice(1)],
      ]
      const edits = editsOf(before, after)
      const made = (some) => withEdits({ before, after }, some).map(({ text }) => text)
      expect(made(edits)).toEqual(after)
      for (const edit of edits) expect(made(edits.filter((other) => other !== edit))).not.toEqual(after)
    }),
    { seed: 27, numRuns: Number(process.env.RUNS ?? 1000) },
  )
})

test.for([[undefined], [[null]], [[{ before: 1, after: '' }]], [[{ before: '' }]]])(
  '%j is refused',
  ([pairs]) => {
    expect(() => groupChanges(pairs)).toThrow('groupChanges() takes a list of { before, after } texts')
  },
)
