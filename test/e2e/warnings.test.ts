import { execa } from 'execa'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, project } from './project.js'

const DIR = '__golden__/a.test.js'
const HEAD = `
  import { spawnSync } from 'node:child_process'
  import { hostname } from 'node:os'
  import { setTimeout as sleep } from 'node:timers/promises'
  import pino from 'pino'
  import { vi } from 'vitest'
  import { expect, struct, test, writeTree } from 'vitest-golden'
  const db = pino({ name: 'db' }, { write() {} })
  let count = 0`

// Each passes under -u. The title, its options and body, and what its warning says.
const CARELESS = [
  [
    'late output',
    `({ expectedOut }) => { console.log('a'); expectedOut.match(); console.log('oops') }`,
    'after the last match() is unchecked: "oops"',
  ],
  [
    'other text',
    `({ expectedOut }) => { console.log('oops'); expectedOut.match('a') }`,
    'captured output is unchecked: "oops"',
  ],
  [
    'matcher',
    `({ expectedOut }) => { console.log('oops'); expect('a').toMatchGolden() }`,
    'captured output is unchecked',
  ],
  ['never matched', `({ golden }) => void golden('txt').mutable('int')`, 'never matched'],
  [
    'late modifier',
    `({ golden }) => { golden('txt').match('1'); golden('txt').mutable('int') }`,
    'mutable() came after',
  ],
  ['caught', `({ golden }) => { try { golden('txt').match('bad') } catch {} }`, 'something caught its error'],
  ['inherited', `({ expectedOut }) => void spawnSync('true', { stdio: 'inherit' })`, 'nothing was captured'],
  ['skips alone', `({ expectedOut }) => { expectedOut.dropHead(9); console.log('a') }`, 'all skips'],
  ['all mutable', `({ expectedOut }) => { expectedOut.mutable(/.+/); console.log('a b') }`, 'fits any text'],
  [
    'all normalized',
    `({ golden }) => void golden('txt').options({ normalize: () => '' }).match('a')`,
    'leaves nothing',
  ],
  ['repeats', `{ repeats: 1 }, ({ expectedOut }) => console.log('run ' + count++)`, 'an earlier repeat'],
  [
    'waitFor',
    `async ({ expectedOut }) => { console.log('a'); await vi.waitFor(() => expectedOut.match()) }`,
    'eventually()',
  ],
  ['date', `({ expectedOut }) => console.log('on ' + new Date().toDateString())`, "today's date"],
  [
    'process.exit',
    `({ expectedOut }) => { try { process.exit(1) } catch (error) { console.log(error.message) } }`,
    'transcript.start()',
  ],
  [
    'never waited',
    `({ transcript }) => void transcript.start('sleep', ['60'])`,
    'never waited for $ sleep 60 &',
  ],
  [
    'quit early',
    `async ({ transcript }) => { const one = transcript.start('true'); await one.waitFor('up').catch(() => {}); await one.stop() }`,
    'had ended by itself before stop()',
  ],
  [
    'dead glob',
    `async ({ transcript, tmpDir }) => { await writeTree(tmpDir, { 'a.json': '', 'b.yaml': '' }); await transcript.tree('.', { contents: ['*.json', '*.yml'] }) }`,
    "'*.yml' matches no file",
  ],
  [
    'skipped command',
    `async ({ transcript }) => { await transcript.run('true'); await transcript.run('false') }`,
    'a skip took in',
  ],
  [
    'dropped exit',
    `({ transcript }) => transcript.dropTail(1).run('sh', ['-c', 'echo a; exit 1'])`,
    '[exit << ... >>] if the test checks it itself',
  ],
  ['host', `({ expectedOut }) => console.log('on ' + hostname())`, "this host's name"],
  ['ignored', `({ golden }) => void golden('log').match('a')`, 'git ignores this file'],
  [
    'regex refusal',
    `({ patterns }) => expect('an error here').toMatchPattern(patterns.p.optional('...').refused(/error/))`,
    'fits a part of the line: "an error here"',
  ],
  [
    'dedented refusal',
    `({ patterns }) => expect('  at f').toMatchPattern(patterns.p.optional('...').refused('\\n  at ...'))`,
    'fits a part',
  ],
  [
    'normalized refusal',
    `({ patterns }) => expect('a   b').toMatchPattern(patterns.p.optional('...').refused('a   b').normalize('whitespace'))`,
    'before normalize',
  ],
  [
    'golden refusal',
    `({ golden }) => void golden('txt').match('a\\nan error here')`,
    'on line 1 refuses nothing',
  ],
  [
    'negated',
    `({ patterns }) => expect('boom\\nother').not.toMatchPattern(patterns.p.inOrder('boom'))`,
    '"other" is unexpected',
  ],
  ['unused pattern', `({ patterns }) => void patterns.p.refused('x')`, 'never applied'],
  [
    'forgotten merge',
    `({ patterns }) => { patterns.bad.refused('a'); expect('a').toMatchPattern(patterns.p.inOrder('a')) }`,
    'patterns.bad.refused() is never applied',
  ],
  ['any line', `({ patterns }) => expect('a').toMatchPattern(patterns.p.optional('...'))`, 'allows any line'],
  [
    'other stream read',
    `({ expectedOut, capture }) => { console.log('oops'); expectedOut.match(capture.read().err) }`,
    '"oops"',
  ],
  ['unread audit', `({ patterns }) => void patterns.p.inOrder('x').audit('y')`, 'never read'],
  [
    'second rule',
    `({ patterns }) => expect('b').toMatchPattern(patterns.p.optional('...').refused('a', 'b'))`,
    "further argument 'b'",
  ],
  [
    'wrong name',
    `({ logs }) => { db.error('down'); expect(logs.from('bd')).not.toHaveLogged('down') }`,
    '"db" logged "down"',
  ],
  [
    'low level',
    `({ logs }) => { db.debug('secret'); expect(logs.debug).not.toHaveLogged('secret') }`,
    'above debug',
  ],
  [
    'low level of a logger',
    `({ logs }) => expect(logs.from(db).debug).not.toHaveLogged()`,
    "logger's level is above debug",
  ],
  [
    'in an error',
    `({ logs }) => { db.error(new Error('refused'), 'failed'); expect(logs).not.toHaveLogged('refused') }`,
    'the field err.message',
  ],
]

const CAREFUL = `
  test('empty err', ({ expectedOut, expectedErr }) => console.log('released 2020-01-02'))
  test('given text', ({ expectedOut }) => void expectedOut.match('a'))
  test('silent', ({ expectedOut }) => void expectedOut.match(''))
  test('read', ({ expectedOut, capture }) => { console.log('a'); expectedOut.match(capture.read().out.toUpperCase()) })
  test.extend({ offer: ({ patterns }, use) => use([patterns.a.refused('a'), patterns.b.inOrder('b')]) })('offered', ({ offer }) => expect('b').toMatchPattern(offer[1]))
  test('content', ({ golden }) => expect(golden('txt').content).toBe(undefined))
  test('noise', ({ expectedOut, patterns }) => { console.log('a'); expectedOut.using(patterns.p.optional('beat')).match(); console.log('beat') })
  test('dated', ({ expectedOut }) => { expectedOut.mutable('datetime'); console.log('on ' + new Date().toUTCString()) })
  test('anchored', ({ patterns }) => expect('no error').toMatchPattern(patterns.p.optional('...').refused([/^error$/, 'err'])))
  test('watched', ({ logs }) => { logs.watch(db); db.info('up'); expect(logs.debug).not.toHaveLogged(); expect(logs.from('web')).not.toHaveLogged() })`

async function careless(plugin) {
  const goldens = {
    [`${DIR}/caught.txt`]: '<< @refused >> bad\n',
    [`${DIR}/skipped-command.transcript`]: '$ true\n<< @skip >>\n[exit 1]\n<< @skip >>\n',
    [`${DIR}/never-matched.txt`]: 'by hand\n',
    [`${DIR}/golden-refusal.txt`]: '<< @refused >> error\na\n<< @skip >>\n',
  }
  const app = project({
    ...goldens,
    '.gitignore': '*.log\n',
    'vitest.config.js': config({}, plugin),
    // A short name could be a word of any output, so there is no warning for one.
    'host.cjs':
      "require('node:os').hostname = () => 'build-host-7'; require('node:module').syncBuiltinESMExports()",
    'a.test.js': [HEAD, ...CARELESS.map(([title, body]) => `test('${title}', ${body})`), CAREFUL].join('\n'),
  })
  await execa('git', ['init'], { cwd: app.root })
  const options = { env: { NODE_OPTIONS: `--require ${app.root}/host.cjs` } }
  return { app, goldens, options }
}

test.for(['', undefined])(
  'a careless test passes with one warning, and a careful one with none (plugin: %j)',
  async (plugin) => {
    needs('a POSIX shell')
    const { app, options } = await careless(plugin)
    const { all, failed } = await app.run(['-u'], options)
    expect(failed).toEqual({})
    const warned = [...all.matchAll(/Warning in (?:a\.test\.js > )?(.*?)(?:\n +|: )(.*)/g)]
    expect(warned.map(([, title, text]) => [title, text])).toEqual(
      CARELESS.map(([title, , says]) => [title, expect.stringContaining(says)]),
    )
    expect(app.read(`${DIR}/never-matched.txt`)).toBe('by hand\n')
    await app.vitest(['run', '-t', 'late output', '--reporter=junit', '--outputFile=junit.xml'])
    expect(app.read('junit.xml')).toMatch(/<property name="warning" value="[^"]*oops/)
  },
)

test('under strict each fails, and records nothing', async () => {
  needs('a POSIX shell')
  const { app, goldens, options } = await careless('{ strict: true }')
  const { all, failed } = await app.run(['-u'], options)
  expect(failed).toEqual(
    Object.fromEntries(CARELESS.map(([title, , says]) => [title, expect.stringContaining(says)])),
  )
  const careful = [
    'dated.out',
    'empty-err.err',
    'empty-err.out',
    'given-text.out',
    'noise.out',
    'read.out',
    'silent.out',
  ]
  expect(app.list(DIR)).toEqual(
    [...careful, ...Object.keys(goldens).map((name) => name.slice(DIR.length + 1))].sort(),
  )
  expect(all).toMatch(/Snapshots +7 written\n/)
})

test('a stream can be waited for, and matched again as it grows', async () => {
  const edited = 'a\nup in << :int >>\n'
  const prints = `console.log('a'); setTimeout(() => console.log('up in 5'), 30)`
  const app = project({
    ...Object.fromEntries(['waits', 'waitFor', 'twice'].map((name) => [`${DIR}/${name}.out`, edited])),
    [`${DIR}/never.out`]: 'a\nb\n',
    'a.test.js': `${HEAD}
      test('waits', async ({ expectedOut }) => { ${prints}; await expectedOut.eventually({ timeout: 5000 }) })
      test('never', async ({ expectedOut }) => { ${prints}; await expectedOut.eventually({ timeout: 300 }) })
      test('waitFor', async ({ expectedOut }) => { ${prints}; await vi.waitFor(() => expectedOut.match()) })
      test('unawaited', ({ expectedOut }) => void expectedOut.eventually())
      test('own strict', ({ golden }) => void golden('txt').options({ strict: true }))
      test.runIf(process.env.TWICE)('twice', ({ expectedOut }) => { console.log('a'); expectedOut.match(); console.log('up in 5'); expectedOut.match() })`,
  })
  expect((await app.run()).failed).toEqual({
    never: expect.stringMatching(/\+ +2 \| up in 5/),
    unawaited: expect.stringContaining('Await it'),
    'own strict': expect.stringContaining('never matched'),
  })
  expect((await app.cli(['status'])).stdout).toContain('1 pending result')
  await app.run(['-t', 'waits|never|twice', '-u'], { env: { TWICE: '1' } })
  expect(['waits', 'never', 'twice'].map((name) => app.read(`${DIR}/${name}.out`))).toEqual([
    edited,
    'a\nup in 5\n',
    edited,
  ])
})
