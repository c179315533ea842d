import { expect, test } from 'vitest-golden'
import { fakeProject, SNAP, snapFile } from '../update/fake-project.js'
import { terminal } from './terminal.js'

const DIR = '__golden__/a.test.js'

test('status, accept and reject', async ({ tmpDir, golden }) => {
  const project = fakeProject(tmpDir, {
    [`${DIR}/slow.out`]: 'built 3 files in 5ms\n',
    [`${DIR}/worded.out`]: 'job << :int >> passed\n',
    [`${DIR}/banned.out`]: '<< @refused >> bad\n',
    [`${DIR}/edited.out`]: 'old\n',
  })
  const outputs = {
    fresh: 'hello',
    slow: 'built 3 files in 12ms',
    worded: 'job 7 failed',
    banned: 'bad',
    edited: 'new',
  }
  const run = project.run()
  for (const [title, output] of Object.entries(outputs)) run.test(title).golden(output)
  project.write(`${DIR}/edited.out`, 'edited since\n')

  const commands = [
    'status',
    'status --json slow',
    'review',
    'accept typo',
    'accept --loosen slow',
    'reject fresh',
    'accept',
    'status',
    'reject a.test.js',
    'status',
  ]
  golden('txt').match(await terminal(tmpDir, ...commands))
  expect(Object.keys(outputs).map((name) => project.read(`${DIR}/${name}.out`))).toEqual([
    undefined,
    'built 3 files in << :duration >>\n',
    'job << :int >> failed\n',
    '<< @refused >> bad\n',
    'edited since\n',
  ])
})

test('they serve snapshots, with tags or without', async ({ tmpDir, golden }) => {
  const stored = {
    'plain 1': '"took 5ms \n<<x>>"',
    'tagged 1': '{\n  "id": << :int >>,\n  "at": << ... >>,\n}',
    'wrong 1': '1',
  }
  const project = fakeProject(tmpDir, {
    [SNAP]: snapFile(stored),
    'a.test.js': '\na.toMatchInlineSnapshot(`"in 1ms"`)\n',
  })
  const run = project.run({ update: 'none' })
  run.test('plain').entry('"took 12ms \n<<x>>"')
  run.test('tagged').entry('{\n  "id": 7,\n  "is": "new",\n}')
  run.test('wrong').entry('2')
  run.test('fresh').entry('"a\x1b[2J"')
  run.test('inline').literal(0, '"in 30ms"')

  golden('txt').match(
    await terminal(tmpDir, 'status', 'diff', ['reject', `${SNAP} > wrong 1`], 'accept --loosen', 'status'),
  )
  expect([project.read(SNAP), project.read('a.test.js')]).toEqual([
    snapFile({
      'fresh 1': '"a\x1b[2J"',
      'plain 1': '"took << :duration >> \n<<x>>"',
      'tagged 1': '{\n  "id": << :int >>,\n  "is": "new",\n}',
      'wrong 1': '1',
    }),
    '\na.toMatchInlineSnapshot(`"in << :duration >>"`)\n',
  ])
})

test('a .snap file is never run, and a damaged result is named', async ({ tmpDir, golden }) => {
  const project = fakeProject(tmpDir, { [SNAP]: snapFile({ 'a 1': '1' }) })
  project.run().test('a').entry('2')
  project.write(SNAP, `${snapFile({ 'a 1': '1' })}process.exit(3)\n`)
  const refused = await terminal(tmpDir, 'accept')
  project.write('.vitest-golden/pending/other.json', '{')
  golden('txt').match(`${refused}\n\n${await terminal(tmpDir, 'status')}`)
})

test('loosening keeps CRLF', async ({ tmpDir }) => {
  const project = fakeProject(tmpDir, { [`${DIR}/a.out`]: 'kept\r\njob 1\r\n' })
  project.run().test('a').golden('kept\njob 2')
  await terminal(tmpDir, 'accept --loosen')
  expect(project.read(`${DIR}/a.out`)).toBe('kept\r\njob << :int >>\r\n')
})
