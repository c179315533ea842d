import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compare, record } from 'vitest-golden/core'
import { goldenOf, matches, textOf } from './reference.js'

const text = (lines) => `${lines.replaceAll('⏎', '\n')}\n`
const block = (kind, ...parts) => text(`<< @${kind} >>⏎${parts.join('⏎<< @and >>⏎')}⏎<< @end >>`)
const range = (count) => [...Array(count).keys()]

test('blocks with parts agree with a brute-force matcher, and an update mends each mismatch', () => {
  const letter = fc.constantFrom('a', 'b', '1')
  const line = fc.oneof(
    { weight: 8, arbitrary: letter.map((text) => [{ text }]) },
    { weight: 1, arbitrary: fc.constant([{ any: true }]) },
    { weight: 1, arbitrary: fc.constant([{ regex: '[ab1]+', capture: 'x' }]) },
  )
  const cases = fc.record({
    kind: fc.constantFrom('unordered', 'interleaved'),
    parts: fc.array(fc.array(line, { minLength: 1, maxLength: 3 }), { minLength: 2, maxLength: 4 }),
    around: fc.subarray([{ skip: true }, { optional: [{ text: '1' }] }, { line: [{ text: 'b' }] }]),
    swaps: fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 2 }),
    edits: fc.array(fc.tuple(fc.nat(12), fc.nat(1), fc.array(letter, { maxLength: 1 })), { maxLength: 1 }),
    fill: letter,
  })
  const verdicts = { true: 0, false: 0 }
  fc.assert(
    fc.property(cases, ({ kind, parts, around, swaps, edits, fill }) => {
      const items = [...around, { kind, parts }]
      const lines = [
        ...around.flatMap(({ line }) => (line ? 'b' : [])),
        ...parts
          .toReversed()
          .flat(2)
          .map(({ text }) => text ?? fill),
      ]
      for (const [one, other] of swaps.map((pair) => pair.map((at) => at % lines.length)))
        [lines[one], lines[other]] = [lines[other], lines[one]]
      for (const [at, dropped, added] of edits) lines.splice(at, dropped, ...added)
      const [golden, output] = [goldenOf(items), textOf(lines)]
      const { pass, report } = compare(golden, output)
      expect(pass).toBe(matches(items, lines))
      verdicts[pass]++
      if (!pass) expect(report).toMatch(/^[-+] +\d+ +\|/m)
      if (!pass) expect(compare(record(output, { previous: golden }), output).pass).toBe(true)
    }),
    { seed: 20, numRuns: Number(process.env.RUNS ?? 3000) },
  )
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(800)
})

const ROLES = block(
  'unordered',
  'ann:⏎  role: admin⏎  pid: << :int >>',
  'bob:⏎  role: guest⏎  pid: << :int >>',
)
const JOBS = block(
  'interleaved',
  '[api] build in << :duration >>⏎[api] publish',
  '[web] build in << :duration >>⏎[web] publish',
)
const [ANN, BOB] = ['ann:⏎  role: admin⏎  pid: 1', 'bob:⏎  role: guest⏎  pid: 2']

describe('a failure marks what changed, and names its part', () => {
  const marked = (golden, output) =>
    compare(golden, text(output))
      .report.match(/^(?:[-+] +\d.*|.* = .*)/gm)
      .map((row) => row.replace(/ +/g, ' '))

  test('roles that are swapped', () => {
    expect(marked(ROLES, 'bob:⏎  role: admin⏎  pid: 2⏎ann:⏎  role: guest⏎  pid: 1')).toEqual([
      '- 7 | role: guest',
      '+ 2 | role: admin',
      ' = in the part that starts at line 6: "bob:"',
      '- 3 | role: admin',
      '+ 5 | role: guest',
      ' = in the part that starts at line 2: "ann:"',
    ])
  })

  test('a step that comes too early', () => {
    expect(
      marked(JOBS, '[web] publish⏎[api] build in 1s⏎[web] build in 2s⏎[api] publish').join('\n'),
    ).toMatch(/^\+ \d \| \[web\].*\n = out of order in the part that starts at line 5/m)
  })
})

test.each([
  [
    'changes a line within its part',
    ROLES,
    `${BOB}⏎${ANN.replace('admin', 'owner')}`,
    ROLES.replace('admin', 'owner'),
  ],
  [
    'adds a line to its record',
    ROLES,
    `${BOB}⏎  team: a⏎${ANN}`,
    ROLES.replace('<< @end', '  team: a\n<< @end'),
  ],
  [
    'adds a record',
    ROLES,
    `cy:⏎  role: guest⏎  pid: 3⏎${BOB}⏎${ANN}`,
    ROLES.replace('<< @end', '<< @and >>\ncy:\n  role: guest\n  pid: 3\n<< @end'),
  ],
  [
    'removes a record',
    block('unordered', 'a⏎ 1', 'b⏎ 2', 'c⏎ 3'),
    'c⏎ 3⏎b⏎ 2',
    block('unordered', 'b⏎ 2', 'c⏎ 3'),
  ],
  ['keeps the order of the last record', ROLES, BOB, text('bob:⏎  role: guest⏎  pid: << :int >>')],
  [
    'adds a step to its task',
    JOBS,
    '[web] build in 2s⏎[api] build in 1s⏎[web] lint⏎[api] publish⏎[web] publish',
    JOBS.replace('[web] publish', '[web] lint\n[web] publish'),
  ],
])('an update %s', (_, previous, output, updated) => {
  expect(record(text(output), { previous })).toBe(updated)
})

test.each([
  ['a⏎<< @and >>', /^g:2: << @and >> divides a block/],
  ['<< @unordered >>⏎<< @and >>⏎a⏎<< @end >>', /^g:2: the part before this << @and >> is empty/],
  ['<< @interleaved >>⏎a⏎<< @and >>⏎<< @end >>', /^g:3: the part after this << @and >> is empty/],
  ['<< @interleaved >>⏎a', /^g:1: << @interleaved >> is never closed/],
  ['<< @unordered >>⏎<< @interleaved >>', /^g:2: .* cannot be inside the @unordered of line 1/],
])('%j is an error', (golden, message) => {
  expect(() => compare(text(golden), 'a', { file: 'g' })).toThrow(message)
})

test('one change among thousands of records, or among tasks with linked ids, gives a diff', () => {
  const records = range(3000).map((id) => `{⏎  "id": ${id},⏎  "ok": true⏎}`)
  const output = text(records.toReversed().join('⏎'))
  expect(compare(block('unordered', ...records), output).pass).toBe(true)
  expect(
    compare(
      block('unordered', ...records),
      output.replace('7,\n  "ok": true', '7,\n  "ok": false'),
    ).report.match(/^[-+] +\d/gm),
  ).toHaveLength(2)

  const golden = block(
    'interleaved',
    ...range(40).map((id) => `<< r${id}:hex(6) >> GET /${id}⏎<< r${id}:hex(6) >> ${id === 7 ? 404 : 200}`),
  )
  const requests = (status) =>
    text(
      [
        ...range(40).map((id) => `abc0${id + 10} GET /${id}`),
        ...range(40).map((id) => `abc0${49 - id} ${status(39 - id)}`),
      ].join('⏎'),
    )
  expect(
    compare(
      golden,
      requests((id) => (id === 7 ? 404 : 200)),
    ).pass,
  ).toBe(true)
  expect(
    compare(
      golden,
      requests((id) => (id === 8 ? 404 : 200)),
    ).report.match(/^[-+] +\d/gm),
  ).toHaveLength(4)
})

test('past its bound, the search gives an error and no verdict', () => {
  const golden = block('interleaved', ...range(30).map((id) => `<< /a|${id}/ >>⏎b`))
  expect(() =>
    compare(golden, text(`${'a⏎'.repeat(15)}${'b⏎'.repeat(30)}${'a⏎'.repeat(14)}a`), { file: 'g' }),
  ).toThrow(/^g:2: no verdict: .*too many ways/)
})
