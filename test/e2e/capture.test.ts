import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, installation, project } from './project.js'

const imports = `
  import fs, { writeSync } from 'node:fs'
  import { setTimeout as sleep } from 'node:timers/promises'
  import { afterAll, afterEach, beforeAll, beforeEach, vi } from 'vitest'
  import { describe, expect } from 'vitest-golden'
`
const file = (body, from = 'vitest-golden') => `${imports}\nimport { test } from '${from}'\n${body}`

const attribution = `
  describe.concurrent('many', () => {
    test.for(Array.from({ length: 200 }, (_, index) => index))('test %i', async (id, { capture }) => {
      console.log('quiet', { id })
      await sleep(Math.random() * 20)
      process.stdout.write('quiet ' + id + '\\n')
      await new Promise((resolve) => setTimeout(() => resolve(console.error('quiet %s', id)), Math.random() * 20))
      expect(capture.read()).toEqual({ out: 'quiet { id: ' + id + ' }\\nquiet ' + id + '\\n', err: 'quiet ' + id + '\\n' })
    })
  })

  const { promise: bPrinted, resolve: tellA } = defer()
  test.concurrent('A waits then prints', async ({ capture }) => {
    await bPrinted
    console.log('quiet A')
    expect(capture.read().out).toBe('quiet A\\n')
  })
  test.concurrent('B prints then waits', async ({ capture }) => {
    console.log('quiet B')
    tellA()
    await sleep(20)
    expect(capture.read().out).toBe('quiet B\\n')
  })

  const next = defer()
  const late = defer()
  test('A leaves a timer', ({ capture }) => {
    const kept = process.stdout.write.bind(process.stdout)
    next.promise.then(() => setTimeout(() => {
      console.log('late by console')
      kept('late by reference\\n', late.resolve)
    }))
    expect(capture.read().out).toBe('')
  })
  test('B waits for it', async ({ capture }) => {
    next.resolve()
    await late.promise
    expect(capture.read().out).toBe('')
  })

  const nextDoor = defer()
  describe.concurrent('one suite', () => {
    test("does not get its neighbour's set-up", { concurrent: false }, async ({ capture }) => {
      nextDoor.resolve()
      await sleep(20)
      expect(capture.read().out).toBe('')
    })
  })
  describe.concurrent('its neighbour', () => {
    beforeAll(() => nextDoor.promise.then(() => console.log('setting up')))
    test('has none of it either', ({ capture }) => expect(capture.read().out).toBe(''))
  })

  const shared = test.extend({
    worker: [async ({}, use) => {
      console.log('setting up')
      const jobs = []
      const timer = setInterval(() => jobs.splice(0).forEach((job) => job()), 1)
      await use((text) => new Promise((resolve) => jobs.push(() => resolve(console.log(text)))))
      clearInterval(timer)
    }, { scope: 'file' }],
  })
  shared.for([1, 2])('a file fixture prints as the test it serves %i', async (id, { capture, worker }) => {
    await worker('quiet ' + id)
    expect(capture.read().out).toBe('quiet ' + id + '\\n')
  })
  shared.concurrent('and is refused under concurrency', async ({ capture, worker }) => {
    await worker('whose')
    expect(() => capture.read()).toThrow('Cannot tell which concurrent test')
  })

  function defer() {
    let resolve
    return { promise: new Promise((done) => { resolve = done }), resolve }
  }
`

const descriptors = `
  import { spawnSync } from 'node:child_process'
  import { isMainThread } from 'node:worker_threads'
  import pino from 'pino'
  const logger = pino({ base: null, timestamp: false })
  let go
  let late = Promise.resolve()
  test.runIf(isMainThread)('leaves raw writes for later', () => {
    late = new Promise((resolve) => { go = resolve }).then(() => sleep(1)).then(() => {
      writeSync(1, 'late by descriptor\\n')
      logger.info('late by pino')
      spawnSync('echo', ['late by child'], { stdio: 'inherit' })
    })
  })
  test('descriptors', async ({ captureFd }) => {
    console.log('quiet 1')
    go()
    await late
    writeSync(1, 'quiet 2\\n')
    logger.info('quiet 3')
    spawnSync('echo', ['quiet 4'], { stdio: 'inherit' })
    expect(captureFd.read().out).toBe('quiet 1\\nquiet 2\\n{"level":30,"msg":"quiet 3"}\\nquiet 4\\n')
  })
`

test.for([
  { pool: 'forks' },
  { pool: 'threads' },
  { pool: 'vmForks' },
  { pool: 'vmThreads' },
  { pool: 'forks', isolate: false },
  { pool: 'threads', isolate: false },
])('output goes to its own test with %o', async (options) => {
  needs('captureFd')
  const app = project({
    'vitest.config.js': config({ ...options, maxWorkers: 1, maxConcurrency: 50 }),
    'own.js': `
      import { test as base } from 'vitest'
      import { fixtures } from 'vitest-golden'
      export const test = base.extend(fixtures)`,
    'a.test.js': file(attribution),
    'b.test.js': file(attribution, './own.js'),
    'c.test.js': file(attribution, './own.js'),
    'fd.test.js': file(descriptors),
  })
  const { all, failed, passed } = await app.run([], { env: { NO_COLOR: undefined, FORCE_COLOR: '1' } })

  if (/threads/i.test(options.pool)) {
    expect(Object.keys(failed)).toEqual(['descriptors'])
    expect(failed.descriptors).toMatch(/cannot work in a thread pool.*Set pool: 'forks' or 'vmForks'/)
  } else {
    expect(failed).toEqual({})
    for (const way of ['descriptor', 'pino', 'child']) expect(all).toContain(`late by ${way}`)
  }
  expect(passed).toBeGreaterThanOrEqual(3 * 209)
  expect(all).toContain('late by console')
  expect(all).toContain('late by reference')
  expect(all).not.toMatch(/quiet|Unhandled/)
})

test('a failed test shows its output, and the streams come back', async () => {
  needs('captureFd')
  const app = project({
    'vitest.config.js': config({}, '{ maxBytes: 1_000_000 }'),
    'a.test.js': file(`
      const state = () => [process.stdout.write, console._stderr.write, process.stdin, fs.fstatSync(1).ino]
      const before = state()
      beforeEach(() => state().forEach((value, index) => expect(value).toBe(before[index])))
      afterEach(() => vi.useRealTimers())

      test('throws', ({ captureFd }) => {
        console.log('\\x1b[32mgreen\\x1b[39m \\x1b[2J\\rover')
        writeSync(2, '    at f (/x.js:1:1)\\n')
        expect('a').toBe('b')
      })
      test('times out', { timeout: 200 }, async ({ captureFd }) => {
        vi.useFakeTimers()
        console.log('before', 'the timeout')
        await captureFd.disabled(() => new Promise(() => {}))
      })
      describe('hook', () => {
        afterEach(() => { throw new Error('broken hook') })
        test('fails in a hook', ({ captureFd }) => console.log('before', 'the hook'))
      })
      const brittle = test.extend({
        brittle: async ({ capture }, use) => { await use(); throw new Error('broken teardown') },
      })
      brittle('fails in a teardown', ({ brittle }) => console.log('before', 'the teardown'))
      test('fails last', ({ capture, onTestFinished }) => onTestFinished(() => {
        console.log('before', 'the end')
        throw new Error('at the end')
      }))
      test('prints a lot', ({ capture }) => {
        for (let line = 1; line <= 5000; line++) console.log('line', line)
        console.error('x'.repeat(2_000_000))
        capture.read()
      })
      test.concurrent('is concurrent', ({ captureFd }) => {})

      let attempt = 0
      test('retries', { retry: 1 }, ({ capture }) => {
        console.log('attempt', ++attempt)
        expect(capture.read().out).toBe('attempt 2\\n')
      })
      test.for(['capture', 'captureFd'])('lets through', async (name, { capture, captureFd }) => {
        const fixture = { capture, captureFd }[name]
        await fixture.disabled(async () => { await sleep(1); writeSync(1, name + ' is disabled\\n'); console.log('not', 'held') })
        fixture.tee()
        console.log(name, 'is teed')
        writeSync(1, name + ' is teed raw\\n')
        expect(fixture.read().out).toBe(name + ' is teed\\n' + name + ' is teed raw\\n')
      })
    `),
  })
  const { all, failed, passed } = await app.run()

  expect(failed).toEqual({
    throws: expect.stringContaining("expected 'a' to be 'b'"),
    'times out': expect.any(String),
    'fails in a hook': expect.stringContaining('broken hook'),
    'fails in a teardown': expect.stringContaining('broken teardown'),
    'fails last': expect.stringContaining('at the end'),
    'prints a lot': expect.stringMatching(/wrote 2000001 bytes to stderr.*at most 1000000.*maxBytes/),
    'is concurrent': expect.stringMatching(/cannot work in a concurrent test.*without `concurrent`/),
  })
  expect(passed).toBe(3)
  expect(all).toContain(
    'Captured stdout:\n  │ green \\x1b[2J\\rover\n\nCaptured stderr:\n  │     at f (/x.js:1:1)\n',
  )
  for (const what of ['timeout', 'hook', 'teardown', 'end']) expect(all).toContain(`│ before the ${what}\n`)
  expect(all).toContain('│ line 20\n  … 4940 more lines\n  │ line 4961\n')
  expect(all.length).toBeLessThan(20_000)
  expect(all).not.toMatch(/attempt 1|❯ f |aroundAttempt/)
  expect(all).toContain('not held')
  for (const what of ['disabled', 'teed', 'teed raw'])
    expect(all.split(`captureFd is ${what}\n`)).toHaveLength(2)
})

test("a retry after a broken teardown never reads the last attempt's output", async () => {
  const app = project({
    'a.test.js': file(`
      let attempt = 0
      const brittle = test.extend({
        brittle: async ({ capture, logs }, use) => {
          await use([() => capture.read().out, () => logs.text])
          if (attempt === 1) throw new Error('broken teardown')
        },
      })
      brittle('retries', { retry: 1 }, ({ brittle }) => {
        console.log('attempt', ++attempt)
        if (attempt === 1) return
        const seen = brittle.map((read) => { try { return read() } catch (error) { return error.message } })
        fs.writeFileSync('seen.json', JSON.stringify(seen))
      })`),
  })
  await app.run()
  // Vitest 5 renews the fixtures, and Vitest 4 does not.
  const freshOrRefused = expect.stringMatching(/^attempt 2\n$|belongs to an earlier attempt/)
  expect(JSON.parse(app.read('seen.json'))).toEqual([freshOrRefused, freshOrRefused])
})

test('option tee passes everything on, also without console interception', async () => {
  const app = project({
    'vitest.config.js': config({ disableConsoleIntercept: true }, '{ tee: true }'),
    'a.test.js': file(`
      test('tees', ({ capture }) => {
        console.log('seen', 'once')
        expect(capture.read().out).toBe('seen once\\n')
      })`),
  })
  const { all, exitCode } = await app.run()
  expect(exitCode, all).toBe(0)
  expect(all.split('seen once')).toHaveLength(2)
})

test('2,000 captureFd tests leak no descriptor and no file', async () => {
  needs('captureFd')
  const app = project({
    'a.test.js': file(`
      import { tmpdir } from 'node:os'
      const open = () => fs.readdirSync('/dev/fd').length
      let before
      test('loads koffi', ({ captureFd }) => expect(captureFd.read().out).toBe(''))
      test('counts', () => { before = [open(), fs.readdirSync(tmpdir())] })
      test.for(Array.from({ length: 2000 }, (_, index) => String(index)))('test %s', (id, { captureFd }) => {
        captureFd.stdin(id)
        writeSync(1, id)
        expect(captureFd.read().out).toBe(id)
      })
      test('counts again', () => expect([open(), fs.readdirSync(tmpdir())]).toEqual(before))`),
    'tmp/.keep': '',
  })
  const { failed, passed } = await app.run([], { env: { TMPDIR: join(app.root, 'tmp') } })
  expect({ failed, passed }).toEqual({ failed: {}, passed: 2003 })
})

test('without koffi, or with a runner that skips attribution, capture refuses', async () => {
  needs('captureFd')
  const app = project({
    'vitest.config.js': config({ runner: './runner.js' }),
    'runner.js': `
      import { TestRunner } from 'vitest'
      export default class extends TestRunner {
        onBeforeRunTask(test) { if (test.name !== 'unattributed') return super.onBeforeRunTask(test) }
      }`,
    'a.test.js': file(`
      test('unattributed', ({ capture }) => {})
      test('without koffi', ({ captureFd }) => {})
      test('needs no koffi', ({ capture }) => expect(capture.read().out).toBe(''))`),
    // Nearer than the real one, and fails to load as a missing binary does.
    'node_modules/koffi/index.js': "throw new Error('no binary for this platform')",
  })
  const copy = join(app.root, 'node_modules/vitest-golden')
  cpSync(join(installation.dir, 'node_modules/vitest-golden'), copy, { recursive: true })

  const { failed, passed } = await app.run()
  expect(failed).toEqual({
    unattributed: expect.stringContaining('must call super.onBeforeRunTask'),
    'without koffi': expect.stringMatching(/no binary for this platform.*npm install --save-dev koffi/),
  })
  expect(passed).toBe(1)
})

test("pino's lines from an earlier test neither hide nor join a later test's", async () => {
  needs('captureFd')
  const app = project({
    'a.test.js': file(`
      import pino from 'pino'
      const logger = pino({ base: null, timestamp: false })
      test.for([1, 2000])('after %i lines', (count) => { while (count--) logger.info('earlier') })
      test('own', ({ captureFd }) => {
        logger.info('own')
        expect(captureFd.read().out).toBe('{"level":30,"msg":"own"}\\n')
      })`),
  })
  expect(await app.run()).toMatchObject({ exitCode: 0, passed: 3 })
})

test.for(['forks', 'threads'])('a test that ends stdout leaves it open for the next, in %s', async (pool) => {
  const app = project({
    'a.test.js': file(`
      import { pipeline } from 'node:stream/promises'
      test.for([1, 2])('pipes %i', async (_, { capture }) => {
        await pipeline(['a', 'b'], process.stdout)
        await new Promise((resolve) => process.stdout.end('c', resolve))
        expect(capture.read().out).toBe('abc')
      })
      test('prints', () => new Promise((resolve) => process.stdout.write('still open', resolve)))`),
  })
  expect(await app.run(['--pool', pool])).toMatchObject({
    exitCode: 0,
    all: expect.stringContaining('still open'),
  })
})

test.for(['forks', 'threads', 'vmForks', 'vmThreads'])(
  'in %s, prompts are answered, and a wait for input names its cause',
  async (pool) => {
    const app = project({
      'vitest.config.js': config({ pool }),
      'a.test.js': `
      import { createInterface } from 'node:readline/promises'
      import { Stream } from 'node:stream'
      import * as clack from '@clack/prompts'
      import { expect, keys, test } from 'vitest-golden'
      const ask = () => createInterface({ input: process.stdin, output: process.stdout })
      test('unfed', { timeout: 200 }, ({ capture }) => new Promise((resolve) => process.stdin.on('data', () => {}).on('end', resolve)))
      test('unanswered', { timeout: 200 }, ({ capture }) => { capture.tty(); return ask().question('Name? ') })
      test('unasked', ({ capture }) => { capture.tty(); capture.answer('Name?', 'x') })
      test('left open', ({ capture }) => { capture.tty(); ask() })
      test('wrapped', ({ capture, expectedOut, tmpDir }) => { capture.tty({ columns: 9 }); console.log(tmpDir) })
      test('piped twice', async ({ capture }) => {
        capture.tty()
        const source = new Stream()
        source.pipe(process.stdout)
        const finished = new Promise((resolve) => { process.stdout.once('finish', () => resolve(true)); setTimeout(resolve, 20, false) })
        source.emit('end')
        expect(await finished).toBe(false)
      })
      test('lines', async ({ capture }) => {
        capture.stdin('a\\nb\\n')
        const readline = ask()
        expect([await readline.question(''), await readline.question('')]).toEqual(['a', 'b'])
      })
      test.for([1, 2])('clack %i', async (_, { capture, expectedOut }) => {
        capture.tty()
        expectedOut.inline('│\\n◇  Sure?\\n│  No\\n│\\n◇  Done')
        capture.answer('Sure?', [keys.right, keys.enter])
        await clack.confirm({ message: 'Sure?' })
        const spinner = clack.spinner()
        spinner.start('Working')
        await new Promise((resolve) => setTimeout(resolve, 200))
        spinner.stop('Done')
      })`,
    })
    const { failed, all } = await app.run(['-u'], { env: { CI: 'true' } })
    expect(all).toMatch(
      /left open: the test ended while something was still reading[\s\S]*wrapped: .*has wrapped tmpDir/,
    )
    expect(app.read('a.test.js')).toContain("inline('│")
    expect(failed).toEqual({
      unfed: expect.stringContaining('nothing was fed to it'),
      unanswered: expect.stringMatching(/answer\(\) it[\s\S]*│ Name\?/),
      unasked: expect.stringContaining("still waiting for the prompt 'Name?'"),
    })
  },
)
