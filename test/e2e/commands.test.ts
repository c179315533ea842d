import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, project } from './project.js'

const file = (body) => `import { expect, test, writeTree } from 'vitest-golden'\n${body}`
const DIR = '__golden__/a.test.js'
const TOOL = `#!/usr/bin/env node
  import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
  const hash = crypto.randomUUID().slice(0, 8)
  mkdirSync('dist')
  writeFileSync('dist/chunk-' + hash + '.js', 'chunk\\n')
  writeFileSync('dist/main.js', 'import "./chunk-' + (process.env.BROKEN ? '0a1b2c3d' : hash) + '.js"\\n')
  if (!process.env.SLIM) writeFileSync('dist/style.css', 'body {}\\n')
  console.log('wrote ' + process.argv[2])
  console.error('warning: ' + (process.env.SLIM ? 'slim' : 'no config'))
  process.exitCode = 1`
const builds = (name = 'builds') => `
  test.concurrent('${name}', async ({ transcript, tmpDir }) => {
    await transcript.run('node', [import.meta.dirname + '/tool.js', tmpDir + '/dist'], { env: { BROKEN: process.env.BROKEN, SLIM: process.env.SLIM } })
    await transcript.tree('dist')
  })`
const GOLDEN = `$ node << rootDir >>/tool.js << tmpDir >>/dist
wrote << tmpDir >>/dist
[stderr]
warning: no config
[exit 1]

-- dist/chunk-<< chunk:id >>.js --
chunk
-- dist/main.js --
import "./chunk-<< chunk:id >>.js"
-- dist/style.css --
body {}
`

test('concurrent transcripts pass in all four pools', async () => {
  const pools = ['forks', 'threads', 'vmForks', 'vmThreads']
  const app = project({
    'vitest.config.js': config(
      { projects: pools.map((pool) => ({ extends: true, test: { name: pool, pool } })) },
      '{ strict: true }',
    ),
    'tool.js': TOOL,
    'a.test.js': file(builds('one') + builds('two')),
    [`${DIR}/one.transcript`]: GOLDEN,
    [`${DIR}/two.transcript`]: GOLDEN,
  })
  expect(await app.run()).toMatchObject({ exitCode: 0, passed: 8 })
})

test('a transcript is learnt, checked, reviewed, merged and swept like any golden', async () => {
  const app = project({ 'vitest.config.js': config({}, ''), 'tool.js': TOOL, 'a.test.js': file(builds()) })
  const path = `${DIR}/builds.transcript`
  expect(await app.cli(['learn'])).toMatchObject({ exitCode: 0 })
  expect(app.read(path)).toBe(GOLDEN.replaceAll('chunk:id', 'chunk:hex(8)'))
  app.write(path, GOLDEN)
  expect((await app.run([], { env: { BROKEN: '1' } })).failed.builds).toContain('0a1b2c3d')

  const { all } = await app.run([], { env: { SLIM: '1' } })
  expect(all).toContain('Files removed: dist/style.css')
  expect(await app.cli(['accept'])).toMatchObject({ exitCode: 0 })
  expect(app.read(path)).toBe(GOLDEN.replace('no config', 'slim').replace(/-- dist\/style.*/s, ''))

  app.write('a.test.js', file("test('other', () => {})"))
  expect((await app.run()).all).toContain(path)
})

test('a transcript that is not whole fails, and records nothing', async () => {
  needs('a POSIX shell')
  const app = project({
    'a.test.js': file(`
      test('unawaited', ({ transcript }) => void transcript.run('sleep', ['60']))
      test('unawaited but over', async ({ transcript }) => { transcript.run('true'); await transcript.run('sleep', ['0.2']) })
      test('not found', async ({ transcript }) => { await transcript.run('true'); await transcript.run('no-such-tool') })
      test('no directory', ({ transcript }) => transcript.tree('dist'))
      test('hangs', { timeout: 1000 }, ({ transcript }) => transcript.run('sh', ['-c', 'echo $$ >"$0"; echo Name?; exec sleep 60', import.meta.dirname + '/pid']))`),
  })
  const { failed, all } = await app.run(['-u'])
  expect(failed).toEqual({
    unawaited: expect.stringContaining('without waiting for run("sleep")'),
    'unawaited but over': expect.stringContaining('without waiting for run("true")'),
    'not found': expect.stringContaining('"no-such-tool" was not found'),
    'no directory': expect.stringContaining('there is no such directory'),
    hangs: expect.any(String),
  })
  expect(all).toMatch(/Still running, and killed: \$ sh .*\n.*Name\?/)
  expect([app.list(), existsSync(`/proc/${app.read('pid').trim()}`)]).toEqual([[], false])
})

test('a command does not outlive a Vitest that is killed', async () => {
  needs('Linux')
  const app = project({
    'vitest.config.js': config({ pool: 'threads' }),
    'a.test.js': file(
      `test('waits', { timeout: 60000 }, ({ transcript }) => transcript.run('sh', ['-c', 'echo $$ >"$0"; exec sleep 60', import.meta.dirname + '/pid']))`,
    ),
  })
  const running = app.vitest(['run'])
  await expect.poll(() => app.exists('pid') && app.read('pid'), { timeout: 60_000 }).toMatch(/\d\n/)
  running.kill('SIGKILL')
  await running
  await expect
    .poll(() => existsSync(join('/proc', app.read('pid').trim(), 'cwd')), { timeout: 10_000 })
    .toBe(false)
})

test('nor does one whose worker is killed before it has the process id', async () => {
  needs('Linux')
  const app = project({
    'vitest.config.js': config({ pool: 'threads' }),
    'a.test.js': file(`
      import { ChildProcess } from 'node:child_process'
      import * as disk from 'node:fs'
      const pid = import.meta.dirname + '/pid'
      const { spawn } = ChildProcess.prototype
      ChildProcess.prototype.spawn = function (options) {
        const result = spawn.call(this, options)
        if (!options.args.includes(pid)) return result
        while (!disk.existsSync(pid) || disk.statSync(pid).size === 0);
        process.kill(process.pid, 'SIGKILL')
        for (;;);
      }
      test('waits', ({ transcript }) => transcript.run('sh', ['-c', 'env -i sleep 60 & echo $$ $! >"$0"; wait', pid]))`),
  })
  await app.vitest(['run'])
  const pids = app.read('pid').trim().split(' ')
  expect(pids).toHaveLength(2)
  await expect
    .poll(() => pids.filter((pid) => existsSync(join('/proc', pid, 'cwd'))), { timeout: 10_000 })
    .toEqual([])
})

test('rules for the output leave the exit code alone', async () => {
  needs('a POSIX shell')
  const app = project({
    'a.test.js': file(`
      const run = (transcript, code) => transcript.run('sh', ['-c', 'echo [info] $$; exit $CODE'], { env: { CODE: process.env.CODE ?? code } })
      test('mutable', ({ transcript }) => run(transcript.mutable('int'), '1'))
      test('using', ({ transcript, patterns }) => run(transcript.using(patterns.noise.optional('[...]...')).options({ strict: true }), '0'))`),
  })
  expect(await app.run(['-u'])).toMatchObject({ exitCode: 0 })
  expect((await app.run([], { env: { CODE: '139' } })).failed).toEqual({
    mutable: expect.stringContaining('[exit 139]'),
    using: expect.stringContaining('a command ended with [exit 139]'),
  })
})
