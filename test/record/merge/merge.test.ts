import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compare, createPatterns, record } from 'vitest-golden/core'
import { cases, goldenOf, textOf, vars } from '../../engine/reference.js'

const runs = { seed: 4, numRuns: Number(process.env.RUNS ?? 1500) }
const text = (lines) => `${lines.replaceAll('⏎', '\n')}\n`
const merge = (golden, output, options) => record(text(output), { ...options, previous: text(golden) })

test.each([
  ['wildcards', 'a << ... >>⏎b << ... >>', 'new⏎a 1⏎b 2', 'new⏎a << ... >>⏎b << ... >>'],
  ['a span in a changed line', '3 files in << :duration >>', '4 files in 9ms', '4 files in << :duration >>'],
  ['spelling and padding', 'a <<:int>>  ⏎b', 'a 1⏎c', 'a <<:int>>  ⏎c'],
  [
    'only the tags that fit',
    'took << :int >>ms, << :int >> left',
    'took 7.5ms, 3 left',
    'took 7.5ms, << :int >> left',
  ],
  ['no tag on part of a word', 'id << :hex >> ok', 'id 3xyz ok', 'id 3xyz ok'],
  ['a tag beside a changed unit', 'took << :int >>ms', 'took 7s', 'took << :int >>s'],
  ['a value beside a change', 'job << ... >> ok', 'job 7f3 FAILED', 'job << ... >> FAILED'],
  ['no words beside a change', 'job << ... >> ok', 'job a b FAILED', 'job a b FAILED'],
  ['no wildcard after a changed label', 'warning: << ... >>', 'error: disk is full', 'error: disk is full'],
  ['no wildcard on an unrelated line', 'using << ... >>', 'fatal error in main', 'fatal error in main'],
  ['no int on an unrelated line', 'took << :int >>ms', 'exit with code 5', 'exit with code 5'],
  ['a telling span on any line', '<< :date >> starting', '2026-01-02 we are up', '<< :date >> we are up'],
  ['a line that moved', 'a << :int >>⏎b⏎c', 'b⏎c⏎a 1', 'b⏎c⏎a << :int >>'],
  ['a catch-all off a changed line', 'total 1⏎<< ... >>', 'total 2⏎x', 'total 2⏎<< ... >>'],
  [
    'comments and directives',
    '<< # top >>⏎a⏎<< # on b >>⏎b⏎<< @optional >> x',
    'n⏎a⏎m⏎x⏎b',
    '<< # top >>⏎n⏎a⏎m⏎<< # on b >>⏎b⏎<< @optional >> x',
  ],
  ['a skip', '<< @skip >>⏎done in 5', 'x⏎y⏎done in 6', '<< @skip >>⏎done in 6'],
  [
    'a changed line that a skip would hide',
    '<< @skip >>⏎tests: << :int >> passed',
    'a⏎tests: 2 failed⏎',
    '<< @skip >>⏎tests: << :int >> failed⏎<< "" >>',
  ],
  [
    'a line that a skip would hide',
    '<< @skip >>⏎ok << :int >>',
    'a⏎ok 1⏎b⏎c⏎d',
    '<< @skip >>⏎ok << :int >>⏎b⏎c⏎d',
  ],
  ['a line at the edge of a skip', '<< @skip >>⏎ok⏎foot', 'banner⏎FAILED⏎foot', '<< @skip >>⏎FAILED⏎foot'],
  [
    'something to check between skips',
    '<< @skip >>⏎PASS⏎<< @skip >>',
    'a⏎FAIL',
    '<< @skip >>⏎a⏎FAIL⏎<< @skip >>',
  ],
  [
    'a number with its noun',
    'Tests << :int >> passed',
    'Tests 2 failed, 5 passed',
    'Tests 2 failed, << :int >> passed',
  ],
  ['a value with its key', '"z": << :int >>,⏎"zz": 1', '"y": 3,⏎"z": 5', '"y": 3,⏎"z": << :int >>'],
  ['no bare span on a sentence', '<< :path >>', 'Error: no such file', 'Error: no such file'],
  [
    'a whole value in a wildcard',
    '<< ... >> INFO started⏎took << ... >> (cached)⏎id=<< ... >> status=ok',
    '12:00:01 started⏎took 1.25s⏎id=a-1',
    '<< ... >> started⏎took << ... >>⏎id=<< ... >>',
  ],
  ['a capture on a reworded line', 'port << p:int >>', 'listening on 8080', 'listening on << p:int >>'],
  ['a last line after a skip', '<< @skip >>⏎done', 'x⏎FAILED', '<< @skip >>⏎FAILED'],
  [
    'a line between skips',
    '<< @skip >>⏎found 3 files⏎<< @skip >>',
    'x⏎found 4 files⏎y',
    '<< @skip >>⏎found 4 files⏎<< @skip >>',
  ],
  [
    'a block',
    '<< @unordered >>⏎job a << :int >>⏎job b ok⏎<< @end >>⏎end',
    'job c 1⏎job b no⏎job a 2⏎summary⏎end',
    '<< @unordered >>⏎job a << :int >>⏎job b no⏎job c 1⏎<< @end >>⏎summary⏎end',
  ],
  ['captures', 'new << j:hex >>⏎1 of << j:hex >>', 'new 8f2⏎2 of 8f2', 'new << j:hex >>⏎2 of << j:hex >>'],
  [
    'the captures that agree',
    'a << j:int >>⏎b << j:int >>⏎c << j:int >>',
    'a 1⏎b 2⏎c 2',
    'a 1⏎b << j:int >>⏎c << j:int >>',
  ],
  [
    'a branch not taken',
    '<<% if false %>>⏎w⏎<<% else %>>⏎u 1⏎<<% endif %>>',
    'u 2⏎v',
    '<<% if false %>>⏎w⏎<<% else %>>⏎u 2⏎v⏎<<% endif %>>',
  ],
  [
    'a branch inside a line',
    '1 <<% if false %>>win<<% else %>>unix<<% endif %>> box',
    '2 posix box',
    '2 <<% if false %>>win<<% else %>>posix<<% endif %>> box',
  ],
  [
    'a loop',
    '<<% for i in [1, 2] %>>⏎<< i >>⏎<<% endfor %>>',
    '0⏎1⏎2⏎3',
    '0⏎<<% for i in [1, 2] %>>⏎<< i >>⏎<<% endfor %>>⏎3',
  ],
  ['a blank line that ends up last', 'a⏎⏎b', 'a⏎', 'a⏎<< "" >>'],
  ['an expression', '<< "a" | upper >> has 1', 'A has 2', '<< "a" | upper >> has 2'],
])('keeps %s', (_, golden, output, merged) => {
  expect(merge(golden, output)).toBe(text(merged))
  expect(merge(merged, output)).toBe(text(merged))
})

test('writes new lines as a first recording would', () => {
  const options = {
    vars: { tmpDir: '/t/x' },
    mutable: ['duration'],
    onStore: [(golden) => golden.replace(/key \w+/, 'key << ... >>')],
  }
  expect(merge('wrote << tmpDir >>/a', 'wrote /t/x/a⏎wrote /t/x/b in 5ms⏎key abc', options)).toBe(
    text('wrote << tmpDir >>/a⏎wrote << tmpDir >>/b in << :duration >>⏎key << ... >>'),
  )
  expect(
    merge('key << ... >> a << :int >>', 'key abc a 1 key def', {
      onStore: [(golden) => golden.replace(/key \w+/g, 'key << ... >>')],
    }),
  ).toBe(text('key << ... >> a << :int >> key << ... >>'))
  const drops = { dropHead: 1, dropTail: 1 }
  expect(merge('<< @skip >>⏎ok⏎<< @skip >>', 'x⏎FAILED⏎y', drops)).toBe(
    text('<< @skip >>⏎FAILED⏎<< @skip >>'),
  )
  expect(merge('<< @skip >>⏎gone⏎end', 'x⏎end', { dropHead: 1 })).toBe(text('<< @skip >>⏎end'))
  expect(merge('b', 'x⏎y⏎b', { dropHead: 2 })).toBe(text('<< @skip >>⏎b'))
})

describe('keeps every tag of', () => {
  const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('⏎')
  const jobs = (tag, word, id = String) => lines(1500, (at) => `job ${id(at)} took ${tag} ${word}`)
  const warnings = lines(300, () => 'WARNING!')
  const json = '{"key":"value"},'.repeat(5000)

  test.each([
    [
      'a large block',
      (tag, word) => `<< @unordered >>⏎${jobs(tag, word)}⏎<< @end >>`,
      jobs('5ms', 'done'),
      '',
    ],
    ['many changed lines below new ones', jobs, `${warnings}⏎${jobs('5ms', 'done')}`, `${warnings}⏎`],
    [
      'many equal lines below new ones',
      (tag, word) => jobs(tag, word, () => 'x'),
      `${warnings}⏎${jobs('5ms', 'done', () => 'x')}`,
      `${warnings}⏎`,
    ],
    [
      'many equal lines after a skip',
      (tag, word) => `<< @skip >>⏎${lines(300, () => tag)}⏎end ${word}`,
      `${lines(150, () => '1s')}⏎retry⏎${lines(300, () => '1s')}⏎end done`,
      '',
    ],
    [
      'a long line',
      (tag, word) => `${word} at ${tag} ${word} ${json}${word}`,
      `done at 5ms done ${json}done`,
      '',
    ],
  ])('%s', (_, golden, output, added) => {
    expect(merge(golden('<< :duration >>', 'ok'), output)).toBe(
      text(added + golden('<< :duration >>', 'done')),
    )
  })
})

test('adds and removes @no-eol', () => {
  expect(record('a', { exact: true, previous: 'a\n' })).toBe('a\n<< @no-eol >>\n')
  expect(record('a\n', { exact: true, previous: 'a\n<< @no-eol >>\n' })).toBe('a\n')
})

test('leaves out the optional lines of a pattern in use', () => {
  const using = [createPatterns().noise.optional('beat ...')]
  expect(record('a\nbeat 1\n', { using })).toBe('a\n')
  expect(merge('a', 'beat 1⏎a⏎b⏎beat 2', { using })).toBe(text('a⏎b'))
})

describe('with edit callbacks', () => {
  const edit = [(golden) => golden.replaceAll('VERSION', '2.0').replace('windows only\n', '')]

  test('lines that match only through them stay as stored', () => {
    expect(merge('tool VERSION⏎windows only⏎a', 'tool 2.0⏎b⏎c', { edit })).toBe(
      text('tool VERSION⏎windows only⏎b⏎c'),
    )
  })

  test('a changed line keeps the words that they replace', () => {
    expect(merge('tool VERSION: 3 files', 'tool 2.0: 4 files', { edit })).toBe(text('tool VERSION: 4 files'))
  })
})

describe('refuses', () => {
  const loop = 'a⏎<<% for i in [1, 2] %>>⏎n << i >>⏎<<% endfor %>>'
  test.each([
    [
      'a refused line',
      'a⏎<< @refused >> << ... >>bad',
      'a⏎too bad',
      /^golden:2: cannot update: line 2 of the output is refused/,
    ],
    ['a change in a loop', loop, 'a⏎n 1⏎m 2', /^golden:3: cannot update: .*inside a loop/],
    ['a new line in a loop', loop, 'a⏎n 1⏎x⏎n 2', /inside a loop/],
    ['a line gone from a loop', loop, 'a⏎n 1', /inside a loop/],
    ['to drop a branch', 'a⏎<<% if false %>>w<<% else %>>u<<% endif %>>', 'a', /^golden:2: .*holds a block/],
    ['a merge conflict', '<<<<<<< HEAD⏎a⏎=======⏎b⏎>>>>>>> main', 'a', /^golden:1: .*merge-conflict markers/],
  ])('%s', (_, golden, output, reason) => {
    expect(() => merge(golden, output)).toThrow(reason)
  })

  test('output that breaks a pattern in use', () => {
    const { must, never } = createPatterns()
    expect(() => record('a', { using: [must.inOrder('b')] })).toThrow('the pattern "must" requires')
    expect(() => record('a', { using: [never.refused('a')] })).toThrow('line 1 of the output is refused')
  })
})

describe('over random goldens', () => {
  test('the result matches, needs no second update, and keeps every comment, directive and branch', () => {
    let merged = 0
    const kept = (golden) =>
      golden
        .split('\n')
        .filter((line, at, all) => /^<<(%| [@#])/.test(line) || all[at - 1]?.startsWith('<<% if'))
    fc.assert(
      fc.property(cases, ({ items, lines }) => {
        const [previous, output] = [goldenOf(items.filter(({ refused }) => !refused)), textOf(lines)]
        const golden = record(output, { vars, previous })
        expect(compare(golden, output, { vars }).pass).toBe(true)
        expect(record(output, { vars, previous: golden })).toBe(golden)
        // A part whose lines are all gone takes its directives along.
        if (items.every(({ parts }) => !parts)) expect(kept(golden)).toEqual(kept(previous))
        merged += Number(golden !== previous)
      }),
      runs,
    )
    expect(merged).toBeGreaterThan(400)
  })

  const TAGS = [
    ['<< ... >>', 'some thing'],
    ['<< :int >>', '42'],
    ['<< :duration >>', '1.5s'],
    ['<< /[A-Z]+/ >>', 'XYZ'],
    ['<< user | upper >>', 'ADA'],
  ]
  const name = (at) => [...String(at * 7919 + 1000)].map((digit) => 'bcdfghjklm'[digit]).join('')
  const row = (fates) =>
    fc.record({ tags: fc.array(fc.constantFrom(...TAGS), { maxLength: 2 }), fate: fc.constantFrom(...fates) })
  const FATES = ['same', 'same', 'first word', 'last word', 'deleted', 'line before']

  test.each([
    ['short', fc.array(row(FATES), { maxLength: 12 }), runs.numRuns],
    ['long', fc.array(row(FATES), { minLength: 400, maxLength: 600 }), 10],
    [
      'long and all changed',
      fc.array(row(FATES.slice(2, 4).concat(FATES.slice(2, 4), 'deleted')), {
        minLength: 400,
        maxLength: 600,
      }),
      10,
    ],
  ])('%s ones keep exactly the tags that still fit', (_, rows, numRuns) => {
    fc.assert(
      fc.property(rows, (chosen) => {
        const [previous, output, expected] = [[], [], []]
        chosen.forEach(({ tags, fate }, at) => {
          const line = (side, changed) =>
            [
              changed === 'first word' ? 'now' : 'was',
              name(at),
              ...tags.flatMap((tag) => [tag[side], `${name(at)}s`]),
              changed === 'last word' ? 'bad' : 'ok',
            ].join(' ')
          previous.push(line(0))
          if (fate === 'line before')
            for (const lines of [output, expected]) lines.push(`EXTRA_${'!'.repeat(at % 9)}`)
          if (fate === 'deleted') return
          output.push(line(1, fate))
          expected.push(line(0, fate))
        })
        expect(record(textOf(output), { vars: { user: 'ada' }, previous: textOf(previous) })).toBe(
          textOf(expected),
        )
      }),
      { ...runs, numRuns },
    )
  })

  test('repetitive ones change by no more lines than the output did', () => {
    const edits = fc.array(fc.tuple(fc.nat(1500), fc.nat(1), fc.constantFrom([], ['new'], ['tock 5'])), {
      minLength: 1,
      maxLength: 6,
    })
    fc.assert(
      fc.property(edits, (chosen) => {
        const previous = 'tick << :int >>\ntock << :int >>\ntick << :int >>\n'.repeat(500)
        const lines = previous.replaceAll('<< :int >>', '1').trimEnd().split('\n')
        for (const [at, cut, put] of chosen) lines.splice(at, cut, ...put)
        const tags = record(textOf(lines), { previous }).match(/<< :int >>/g)
        expect(tags.length).toBeGreaterThanOrEqual(1500 - chosen.filter(([, cut]) => cut).length)
      }),
      { ...runs, numRuns: 30 },
    )
  })
})
