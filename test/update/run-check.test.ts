import { expect, test } from 'vitest-golden'
import { takeBack } from '../../src/update/recordings.js'
import { proposalsIn, usageOf } from '../../src/update/usage.js'
import { fakeProject, SNAP, snapFile } from './fake-project.js'

const OUT = '__golden__/a.test.js/a.out'
const source = (text) => `a.inline(\`${text}\`)\n`
const snapshotSource = (text) => `a.toMatchInlineSnapshot(\`${text}\`)\n`

// The file, its content for a stored text, and a check against it.
const KINDS = {
  'a golden file': [OUT, (text) => `${text}\n`, (one, actual) => one.golden(actual)],
  'an inline golden': ['a.test.js', source, (one, actual) => one.literal(0, actual)],
  'an entry': [SNAP, (text) => snapFile({ 'a 1': text }), (one, actual) => one.entry(actual)],
  'an inline snapshot': ['a.test.js', snapshotSource, (one, actual) => one.literal(0, actual)],
}
const EACH = Object.entries(KINDS).map(([name, kind]) => [name, ...kind])

test.for(EACH)('the failure of %s says what to do', ([, file, content, check], { tmpDir, golden }) => {
  const project = fakeProject(tmpDir, { [file]: content('job << :int >> took 5ms') })
  const { kind, message } = check(project.run().test('a'), 'job 7 took 9ms')
  expect([kind, project.pending().length]).toEqual(['failed', 1])
  golden('txt').match(message)
})

test.for(EACH)('a retry records %s from the text as it was', ([, file, content, check], { tmpDir }) => {
  const project = fakeProject(tmpDir, { [file]: content('job << :int >> ok') })
  const run = project.run({ update: 'all' })
  const one = run.test('a')
  check(one, 'crash')
  one.retries++
  check(one, 'job 7 done')
  expect([run.end(), project.read(file)]).toEqual([{ added: 0, updated: 1 }, content('job << :int >> done')])
  expect(usageOf(one.meta)).toMatchObject([{ outcome: 'updated', notes: [] }])
})

test.for(EACH)('a recording of %s can be taken back', ([, file, content, check], { tmpDir }) => {
  const project = fakeProject(tmpDir, { [file]: content('job << :int >> ok') })
  const run = project.run({ update: 'all' })
  const one = run.test('a')
  expect(check(one, 'crash').kind).toBe('recorded')
  expect(usageOf(one.meta)[0].notes).toEqual([expect.stringContaining('dropped << :int >>')])
  expect([takeBack(one), run.end(), project.read(file)]).toEqual([
    true,
    { added: 0, updated: 0 },
    content('job << :int >> ok'),
  ])
})

test.for(EACH)(
  'a failed test neither records %s nor leaves it pending',
  ([, file, content, check], { tmpDir }) => {
    const project = fakeProject(tmpDir, { [file]: content('job << :int >> ok') })
    const run = project.run({ update: 'all' })
    const { message } = check(run.test('a', { distrust: () => 'It has failed.' }), 'crash')
    run.end()
    expect([message.split('\n').at(-1), project.read(file), project.pending()]).toEqual([
      'It has failed.',
      content('job << :int >> ok'),
      [],
    ])
  },
)

test.for(EACH)('a later pass clears the pending result of %s', ([, file, content, check], { tmpDir }) => {
  const project = fakeProject(tmpDir, { [file]: content('job << :int >> ok') })
  const first = project.run().test('a')
  check(first, 'not yet')
  check(first, 'job 7 ok')
  expect(project.pending()).toEqual([])
  check(project.run().test('a'), 'crash')
  expect(project.pending()).toHaveLength(1)
  check(project.run().test('a'), 'job 7 ok')
  expect(project.pending()).toEqual([])
})

test('a golden file is on disk at once, and all else when its test file ends', ({ tmpDir }) => {
  const project = fakeProject(tmpDir, { 'a.test.js': 'a.inline()\nb.toMatchInlineSnapshot()\n' })
  const run = project.run({ update: 'all' })
  const one = run.test('a')
  const stored = () => [OUT, SNAP, 'a.test.js'].map(project.read)
  one.golden('1')
  one.entry('2')
  one.literal(0, '3')
  one.literal(1, '4')
  expect(stored()).toEqual(['1\n', undefined, 'a.inline()\nb.toMatchInlineSnapshot()\n'])
  expect(run.end()).toEqual({ added: 4, updated: 0 })
  expect(stored()).toEqual(['1\n', snapFile({ 'a 1': '2' }), 'a.inline(`3`)\nb.toMatchInlineSnapshot(`4`)\n'])
})

test('with the plugin, an inline golden is left to the end of the run, as plain data', ({ tmpDir }) => {
  const project = fakeProject(tmpDir, { 'a.test.js': source('old') })
  const run = project.run({ update: 'all', hasPlugin: true })
  run.test('a').literal(0, 'new')
  run.end()
  expect(project.read('a.test.js')).toBe(source('old'))
  expect(proposalsIn(JSON.parse(JSON.stringify(run.file.meta)))).toMatchObject([
    {
      recorded: true,
      change: { address: { file: 'a.test.js', call: { index: 0 } }, before: 'old\n', after: 'new\n' },
    },
  ])
})

test.for([
  ['golden', source],
  ['snapshot', snapshotSource],
])('rows that need different texts get no inline %s', ([, content], { tmpDir, golden }) => {
  const project = fakeProject(tmpDir, { 'a.test.js': content('n 0') })
  const update = project.run({ update: 'all' })
  update.test('first').literal(0, 'n 1')
  expect(() => update.test('second').literal(0, 'n 2')).toThrow('need different')
  update.end()

  const plain = project.run()
  plain.test('first').literal(0, 'n 1')
  plain.test('second').literal(0, 'n 0')
  plain.end()
  expect(project.read('a.test.js')).toBe(content('n 0'))
  golden('txt').match(
    [...update.errors, ...project.pending().map(({ refusal }) => `pending: ${refusal}`)].join('\n'),
  )
})

test('a text that another worker has written meanwhile stays, and fails only the tests that it does not fit', ({
  tmpDir,
}) => {
  const project = fakeProject(tmpDir, { [SNAP]: snapFile({ 'a 1': 'old', 'b 1': 'old' }) })
  const run = project.run({ update: 'all' })
  run.test('a').entry('n 1')
  run.test('b').entry('word')
  const theirs = snapFile({ 'a 1': 'n << :int >>', 'b 1': 'n << :int >>' })
  project.write(SNAP, theirs)
  expect([run.end(), project.read(SNAP)]).toEqual([{ added: 0, updated: 0 }, theirs])
  expect(run.errors).toEqual([
    `b: ${SNAP}: cannot record: the snapshot \`b 1\` has changed since the test ran. Run the test again.`,
  ])
})

test.for([
  ['one that fits', { 'old 1': 'job << :int >>' }, 'job << :int >>'],
  ['none that does not fit', { 'old 1': 'task << :int >>' }, 'job 7'],
  ['none that fits anything', { 'old 1': '<< ... >>' }, 'job 7'],
  [
    'none whose test is still there',
    { 'other 1': 'job << :int >>', 'other > hint 1': 'job << :int >>' },
    'job 7',
  ],
])('a missing entry takes over %s', ([, entries, written], { tmpDir }) => {
  const project = fakeProject(tmpDir, { [SNAP]: snapFile(entries) })
  const run = project.run()
  run.test('other')
  run.test('a').entry('job 7')
  run.end()
  expect(project.read(SNAP)).toBe(snapFile({ 'a 1': written, ...entries }))
})
