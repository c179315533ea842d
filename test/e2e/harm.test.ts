// What must not happen to files and processes that are not a run's own, also where Vitest has changed.

import { spawn } from 'node:child_process'
import { expect, onTestFinished, test } from 'vitest'
import { needs } from '../needs.js'
import { config, project } from './project.js'

const file = (body) => `import { vi } from 'vitest'\nimport { expect, test } from 'vitest-golden'\n${body}`
const prints = (title) => file(`test('${title}', ({ expectedOut }) => console.log('hi'))`)
const isRunning = (pid) => {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

test('a process with HOME=undefined outlives a test whose commands all inherit the environment', async () => {
  needs('a POSIX shell')
  const other = spawn('sleep', ['600'], { env: { PATH: process.env.PATH, HOME: 'undefined' } })
  onTestFinished(() => void other.kill())
  const app = project({
    'a.test.js': file(
      "test('a', ({ transcript }) => transcript.run('node', ['-e', ''], { inheritEnv: true }))",
    ),
  })
  expect(await app.run(['-u'])).toMatchObject({ exitCode: 0 })
  expect([other.signalCode, isRunning(other.pid)]).toEqual([null, true])
})

test('commands are killed after a faked platform, and a spy on spawn does not see them', async () => {
  const app = project({
    'a.test.js': file(`import childProcess from 'node:child_process'
      test('faked', async ({ transcript }) => {
        const [{ platform }, spy] = [process, vi.spyOn(childProcess, 'spawn')]
        Object.defineProperty(process, 'platform', { value: 'win32' })
        await transcript.run('node', ['-e', ''])
        Object.defineProperty(process, 'platform', { value: platform })
        expect(spy).not.toHaveBeenCalled()
      })
      test('slow', ({ transcript }) => transcript.run('node', [process.cwd() + '/slow.cjs'], { timeout: 2000 }))`),
    'slow.cjs':
      "require('fs').writeFileSync(__dirname + '/pid', String(process.pid)); setTimeout(() => {}, 60_000)",
  })
  expect((await app.run(['-u'])).failed).toEqual({ slow: expect.stringContaining('killed') })
  expect(isRunning(Number(app.read('pid')))).toBe(false)
})

test('a negated include does not make the tests of another config ours', async () => {
  const app = project({
    'vitest.config.js': config({ include: ['unit/**/*.test.js', '!unit/slow/**'] }, ''),
    'unit/a.test.js': prints('a'),
    'e2e/renamed.test.js': prints('b'),
    '__golden__/e2e/old.test.js/b.out': 'hi\n',
    '__golden__/unit/old.test.js/c.out': 'gone\n',
  })
  await app.run(['-u'])
  expect(app.list()).toEqual(['e2e/old.test.js/b.out', 'unit/a.test.js/a.out'])
})

test('without an internal that shows a partial run, nothing is deleted, and the summary says why', async () => {
  const hide = `{ name: 'later', configureVitest({ vitest }) {
    vitest.config.reporters.unshift({ onTestRunStart: (all) => all.forEach((one) => delete one.testLines) })
  } }`
  const app = project({
    'vitest.config.js': config({}, '').replace('golden()', `golden(), ${hide}`),
    'a.test.js': prints('a'),
    '__golden__/a.test.js/gone.out': 'gone\n',
  })
  expect((await app.run(['-u'])).all).toContain(
    'has not looked for orphans, as this version of Vitest has no testLines',
  )
  expect(app.list()).toEqual(['a.test.js/a.out', 'a.test.js/gone.out'])
})

test.for([
  ['a hook of the runner', 'delete TestRunner.prototype.onAfterTryTask', 'has no TestRunner.onAfterTryTask'],
  [
    'the call of that hook',
    "await import('vitest-golden')\nObject.defineProperty(TestRunner.prototype, 'onAfterTryTask', { value() {} })",
    'cannot tell when a test has passed',
  ],
  [
    'the update mode',
    "beforeEach(() => void Object.defineProperty(expect.getState().snapshotState, 'snapshotUpdateState', { value: undefined }))",
    'cannot tell whether this run is an update',
  ],
])('without %s, a check fails and says so', async ([, setUp, message]) => {
  const app = project({
    'vitest.config.js': config({ setupFiles: 'later.js' }),
    'later.js': `import { beforeEach, expect, TestRunner } from 'vitest'\n${setUp}`,
    'a.test.js': prints('a'),
    '__golden__/a.test.js/a.out': 'other\n',
  })
  expect(await app.run()).toMatchObject({ exitCode: 1, passed: 0, all: expect.stringContaining(message) })
})

test('under fileName, a run of some files deletes nothing, as any other may use the golden', async () => {
  const app = project({
    'vitest.config.js': config({}, '{ fileName: ({ title }) => title }'),
    'a.test.js': prints('help'),
    'b.test.js': prints('help'),
    '__golden__/help': 'hi\n',
  })
  await app.run(['a.test'])
  app.write('a.test.js', prints('other'))
  await app.run(['a.test', '-u'])
  expect(app.list()).toEqual(['help', 'other'])
})

test('a retry that fits the golden as it was leaves no trace of the attempt before', async () => {
  const app = project({
    'a.test.js': file(`let tries = 0
      test('a', { retry: 1 }, () => { expect(tries++ ? 'pid 1' : 'crash').toMatchGolden(); expect(tries).toBe(2) })`),
    '__golden__/a.test.js/a.out': 'pid << :int >>\n',
  })
  expect((await app.run(['-u'])).all).not.toMatch(/dropped|updated/)
  expect(app.read('__golden__/a.test.js/a.out')).toBe('pid << :int >>\n')
})
