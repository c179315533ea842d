// Commands that keep running, and the tmpDir that they run in.

import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, project } from './project.js'

const file = (body) => `import { expect, keys, test, writeTree } from 'vitest-golden'\n${body}`
const DIR = '__golden__/a.test.js'
const PROGRAMS = {
  'package.json': '{ "type": "module", "bin": { "serve": "serve.js", "ask": "ask.js" } }',
  'serve.js': `import { createServer } from 'node:http'
    const server = createServer((_, response) => response.end()).listen(0, '127.0.0.1', () =>
      console.log((process.env.WORD ?? 'up') + ' at http://127.0.0.1:' + server.address().port))`,
  'ask.js': `import { text } from '@clack/prompts'
    console.log(await text({ message: 'Name?' }), 'has pid', process.pid)`,
}
const session = (name) => `
  test.concurrent('${name}', { timeout: 60_000 }, async ({ transcript }) => {
    const server = transcript.start('serve', [], { env: { WORD: process.env.WORD } })
    const [url] = await server.waitFor(/http:\\S+/)
    transcript.note('GET / ' + (await fetch(url)).status)
    const wizard = transcript.start('ask', [], { tty: true })
    await wizard.answer('Name?', ['shop', keys.enter])
    await wizard.exited
  })`
const GOLDEN = `$ serve &
up at http://127.0.0.1:<< :int(5) >>
[signal SIGTERM]

$ # GET / 200

$ ask &
│
◇  Name?
│  shop
shop has pid << :int >>
`

test('servers and wizards run side by side in all four pools', async () => {
  needs('a POSIX shell')
  const pools = ['forks', 'threads', 'vmForks', 'vmThreads']
  const app = project({
    ...PROGRAMS,
    'vitest.config.js': config(
      { projects: pools.map((pool) => ({ extends: true, test: { name: pool, pool } })) },
      '{ strict: true }',
    ),
    'a.test.js': file(session('one') + session('two')),
    'b.test.js': file(
      `test('again', async ({ transcript }) => { await transcript.inline('$ true').run('true', [], { tty: true }) })`,
    ),
    [`${DIR}/one.transcript`]: GOLDEN,
    [`${DIR}/two.transcript`]: GOLDEN,
  })
  const { all, exitCode, passed } = await app.run()
  expect([exitCode, passed], all).toEqual([0, 12])
})

test('their transcript is learnt, reviewed and merged', async () => {
  const app = project({ ...PROGRAMS, 'a.test.js': file(session('one')) })
  expect(await app.cli(['learn'])).toMatchObject({ exitCode: 0 })
  expect(app.read(`${DIR}/one.transcript`)).toBe(GOLDEN)
  expect((await app.run([], { env: { WORD: 'ready' } })).failed.one).toContain('ready at')
  await app.cli(['accept'])
  expect(app.read(`${DIR}/one.transcript`)).toBe(GOLDEN.replace('up at', 'ready at'))
})

test("the markup of a styled screen is checked under ansi: 'strip'", async () => {
  const app = project({
    'vitest.config.js': config({}, "{ ansi: 'styled', recordMissing: true }"),
    'say.js': 'console.log(JSON.parse(process.argv[2]))',
    'a.test.js': file(String.raw`
      const printed = { red: '\x1b[31merror\x1b[0m', green: '\x1b[32merror\x1b[0m', markup: '[red]error[/]' }
      test.for(Object.keys(printed))('%s', async (name, { transcript }) => {
        const args = [import.meta.dirname + '/say.js', JSON.stringify(printed[name])]
        const program = transcript.start('node', args, { tty: true })
        const { stdout } = await program.exited
        expect.soft(program.screen().trimEnd()).toMatchInlineGolden({ ansi: 'strip' }, '[red]error[/]')
        expect.soft(stdout.trimEnd()).toMatchInlineGolden({ ansi: 'strip' }, '[red]error[/]')
      })`),
  })
  const { all, failed } = await app.run()
  expect(failed, all).toEqual({
    green: expect.stringContaining('[green]error[/]'),
    markup: expect.stringContaining('error'),
  })
})

test('a test that goes wrong records nothing, and leaves no process', async () => {
  needs('a POSIX shell')
  const app = project({
    'a.test.js': file(`
      import { appendFileSync } from 'node:fs'
      const start = (transcript, options) => {
        const one = transcript.start('sh', ['-c', 'echo so far; exec sleep 60'], options)
        appendFileSync(import.meta.dirname + '/pids', one.pid + ' ')
        return one
      }
      test('waits in vain', { timeout: 2000 }, ({ transcript }) => start(transcript, { tty: true }).waitFor('never'))
      test('unawaited wait', ({ transcript }) => void start(transcript).waitFor('never'))
      test('throws', async ({ transcript }) => { await start(transcript).waitFor('far'); throw new Error('boom') })
      test('unseen flood', async ({ transcript }) => {
        transcript.options({ maxBytes: 1000 }).start('sh', ['-c', 'yes'])
        await transcript.run('sleep', ['0.5'])
      })
      test('unawaited run', ({ transcript, expectedOut }) => void transcript.run('sleep', ['60']))`),
  })
  expect((await app.run(['-u'])).failed).toEqual({
    'waits in vain': expect.stringMatching(/did not print 'never' within[\s\S]*so far/),
    'unawaited wait': expect.stringContaining("without waiting for waitFor('never')"),
    throws: expect.stringContaining('boom'),
    'unseen flood': expect.stringContaining('printed more than maxBytes'),
    'unawaited run': expect.stringContaining('without waiting for run("sleep")'),
  })
  const pids = app.read('pids').trim().split(' ')
  expect([app.list(), pids.length, pids.filter((pid) => existsSync(`/proc/${pid}`))]).toEqual([[], 3, []])
})

test('under output: false, another ending shows the output', async () => {
  needs('a POSIX shell')
  const app = project({
    'a.test.js': file(
      `test('a', ({ transcript }) => transcript.run('sh', ['-c', 'echo why-$0; exit 1', 'not'], { output: false }))`,
    ),
    [`${DIR}/a.transcript`]: "$ sh -c 'echo why-$0; exit 1' not\n",
  })
  expect((await app.run()).all).toMatch(/\[exit 1\][\s\S]*why-not/)
})

test('where node-pty is missing, only tty fails, and says how to get it', async () => {
  needs('a POSIX shell')
  const app = project({
    'hide.cjs': `const Module = require('node:module'), { _resolveFilename } = Module
      Module._resolveFilename = (name, ...rest) => _resolveFilename.call(Module, name.replace('node-pty', 'missing'), ...rest)`,
    'a.test.js': file(
      `test.for([true, false])('tty %s', (tty, { transcript }) => transcript.run('true', [], { tty }))`,
    ),
  })
  const env = { NODE_OPTIONS: `--require ${join(app.root, 'hide.cjs')}` }
  expect((await app.run(['-u'], { env })).failed).toEqual({
    'tty true': expect.stringContaining('npm install --save-dev @lydell/node-pty'),
  })
})

test('a match() after each command, and a second eventually(), record all', async () => {
  needs('a POSIX shell')
  const app = project({
    'vitest.config.js': config({}, '{ strict: true }'),
    'a.test.js': file(`
      test('steps', async ({ transcript }) => {
        for (const word of [process.env.FIRST ?? 'a', 'b']) {
          await transcript.run('echo', [word])
          transcript.match()
        }
      })
      test('twice', async ({ expectedOut }) => {
        expectedOut.options({ strict: false })
        console.log('a')
        await expectedOut.eventually({ timeout: 300 })
        setTimeout(() => console.log('b'), 50)
        await expectedOut.eventually({ timeout: 300 })
      })`),
  })
  const { failed } = await app.run(['-u'])
  expect(app.read(`${DIR}/steps.transcript`)).toBe('$ echo a\na\n\n$ echo b\nb\n')
  expect([failed, app.read(`${DIR}/twice.out`)]).toEqual([{}, 'a\nb\n'])
  expect(await app.run(['-t', 'steps'])).toMatchObject({ exitCode: 0, passed: 1 })
  expect(await app.run(['-t', 'steps'], { env: { FIRST: 'c' } })).toMatchObject({ exitCode: 1 })
})

test("each test under capture.tty() gets its own stdin from 'node:process'", async () => {
  const app = project({
    'a.test.js': file(`
      test.for(['a', 'b'])('%s', async (word, { capture }) => {
        capture.tty()
        const { stdin } = await import('node:process')
        const got = new Promise((resolve) => stdin.once('data', resolve))
        console.log('Word?')
        await capture.answer('Word?', [word, keys.enter])
        expect(String(await got)).toBe(word + '\\n')
        stdin.pause()
      })`),
  })
  expect(await app.run()).toMatchObject({ exitCode: 0, passed: 2 })
})

test('tmpDir takes a root and a name, and is kept for a failed test', async () => {
  const app = project({
    'vitest.config.js': config({}, "{ tmpDir: { root: 'work', name: 'app', keep: 'failed' } }"),
    'work/app/mine.txt': 'mine',
    'a.test.js': file(`
      test.concurrent.for([1, 2, 3])('%i', async (number, { tmpDir }) => {
        expect(tmpDir).toMatch(/project-\\w+.work.golden-\\w+.app$/)
        await writeTree(tmpDir, { [number]: '' })
        expect(number).not.toBe(2)
      })`),
  })
  const { all, failed } = await app.run()
  expect(Object.keys(failed)).toEqual(['2'])
  expect(readdirSync(/Its tmpDir is kept: (.*)/.exec(all)[1])).toEqual(['2'])
  expect(app.list('work')).toEqual(['app/mine.txt', expect.stringMatching(/^golden-\w+\/app\/2$/)])

  app.write('vitest.config.js', config({}, "{ tmpDir: { name: '..' } }"))
  expect((await app.vitest(['run'])).all).toContain("a directory's name, with no slash")
})

test.runIf(process.env.E2E_VITEST === '5')("Vitest 5 counts a child's coverage", async () => {
  const coverage = {
    enabled: true,
    autoAttachSubprocess: true,
    include: ['cli.js'],
    reporter: 'json-summary',
  }
  const app = project({
    'vitest.config.js': config({ coverage }),
    'cli.js': "if (process.argv[2]) {\n  console.log('a')\n} else {\n  console.log('b')\n}\n",
    'a.test.js': file(
      `test('a', ({ transcript }) => transcript.run('node', [import.meta.dirname + '/cli.js']))`,
    ),
  })
  expect(await app.run(['-u'])).toMatchObject({ exitCode: 0 })
  expect(JSON.parse(app.read('coverage/coverage-summary.json')).total.lines).toMatchObject({
    total: 3,
    covered: 2,
  })
})
