import { expect, test } from 'vitest'
import { project } from './project.js'

const loggers = `
  import pino from 'pino'
  import winston from 'winston'
  export const viaPino = pino(pino.destination('pino.log')).child({ name: 'db' })
  const transports = [new winston.transports.File({ filename: 'winston.log' })]
  export const viaWinston = winston.createLogger({ transports }).child({ name: 'api' })
`

const concurrent = `
  import { setTimeout as sleep } from 'node:timers/promises'
  import { describe, expect, struct, test } from 'vitest-golden'
  import { viaPino, viaWinston } from './loggers.js'

  const { warn } = console
  const jobs = []
  setInterval(() => jobs.splice(0).forEach((job) => job()), 1).unref()

  describe.concurrent('many', () => {
    test.for(Array.from({ length: 200 }, (_, index) => index))('test %i', async (id, { logs, capture }) => {
      logs.watch(viaWinston, { level: 'debug' })
      await sleep(Math.random() * 10)
      viaPino.info({ id }, 'p')
      await sleep(Math.random() * 10)
      viaWinston.debug('w', { id, list: [{ id }] })
      console.error('c', { id })
      expect(logs.records.map(({ level, logger, fields }) => [level, logger, fields.id])).toEqual([
        ['info', 'db', id], ['debug', 'api', id], ['error', 'console', id],
      ])
      expect(logs.from(viaWinston)).toHaveLogged(struct('w', { id: expect.any(Number), list: [{ id }] }))
    })
  })
  test('the level is back', () => expect(viaWinston.level).toBe('info'))

  let go
  let late
  test('A leaves a timer', ({ logs }) => {
    late = new Promise((resolve) => { go = resolve }).then(() => sleep(1)).then(() => viaPino.error('late'))
  })
  test('B waits for it', async ({ logs }) => {
    go()
    await late
    expect(logs.anyLevel).not.toHaveLogged()
  })

  test('a bound console method', ({ logs, capture }) => {
    warn('bound')
    expect(process.version.startsWith('v20') ? logs.error : logs.warn).toHaveLogged('bound')
  })
  test.concurrent('shared work is refused', async ({ logs }) => {
    await new Promise((resolve) => jobs.push(() => resolve(viaPino.warn('whose'))))
    expect(() => expect(logs.warn).not.toHaveLogged()).toThrow('Cannot tell which concurrent test')
    expect(logs.error).not.toHaveLogged()
  })
`

const lateImport = `
  import { expect, test } from 'vitest-golden'
  test('winston is loaded inside the test', async ({ logs }) => {
    const { viaWinston } = await import('./loggers.js')
    viaWinston.info('lazy')
    expect(logs.from(viaWinston).info).toHaveLogged('lazy')
  })
`

test.for(['forks', 'threads', 'vmForks', 'vmThreads', 'forks --no-isolate'])(
  'records go to their own test with --pool %s',
  async (pool) => {
    const app = project({
      'loggers.js': loggers,
      'a.test.js': concurrent,
      'b.test.js': concurrent,
      'c.test.js': lateImport,
    })
    const { all, exitCode } = await app.vitest([
      'run',
      '--maxWorkers=1',
      '--maxConcurrency=50',
      '--pool',
      ...pool.split(' '),
    ])
    expect(exitCode, all).toBe(0)
    expect(all).toContain('411 passed (411)')
  },
)

test('a file that never stops its captureLogs does not blind the next', async () => {
  const file = `
    import { expect, test } from 'vitest-golden'
    import { captureLogs } from 'vitest-golden/core'
    import { viaPino, viaWinston } from './loggers.js'
    captureLogs()
    test('sees each once', ({ logs }) => {
      for (const logger of [console, viaPino, viaWinston]) logger.info('x')
      expect(logs.records.map(({ logger }) => logger)).toEqual(['console', 'db', 'api'])
    })`
  const app = project({ 'loggers.js': loggers, 'a.test.js': file, 'b.test.js': file })
  const { all, exitCode } = await app.vitest(['run', '--pool=vmForks', '--maxWorkers=1'])
  expect(exitCode, all).toBe(0)
})

test('a failure shows the records, and points at the test', async () => {
  const app = project({
    'a.test.js': `
      import pino from 'pino'
      import { expect, test } from 'vitest-golden'
      test('fails', ({ logs }) => {
        pino({}, { write() {} }).warn({ err: new Error('why') }, 'disk low\\n    at f (/x.js:1:1)')
        expect(logs.error).toHaveLogged('disk')
      })`,
  })
  const { all, exitCode } = await app.vitest(['run'])
  expect(exitCode).toBe(1)
  expect(all).toContain('It was logged at another level: warn.\n\nLogged:\n> 1 │ warn  pino  "disk low\\n')
  expect(all.match(/^ ❯ \S+:\d+:\d+|^ ❯ \S+ \S+:\d+:\d+/gm)).toEqual([
    expect.stringContaining('a.test.js:6:'),
  ])
})

test('captureLogs serves node:test', async () => {
  const app = project({
    'loggers.js': loggers,
    'a.test.js': `
      import assert from 'node:assert/strict'
      import { test } from 'node:test'
      import { captureLogs, struct } from 'vitest-golden/core'
      import { viaPino, viaWinston } from './loggers.js'

      test('gathers', (t) => {
        const logs = captureLogs()
        t.after(() => logs.stop())
        viaPino.info({ port: 80 }, 'listening')
        viaWinston.warn('slow')
        console.error('oh')
        assert.deepEqual(logs.records.map(({ logger }) => logger), ['db', 'api', 'console'])
        logs.info.assertLogged(struct('listening', { port: 80 }))
        logs.fatal.assertNotLogged()
        assert.throws(() => logs.error.assertLogged('slow'), { code: 'ERR_ASSERTION', message: /another level: warn/ })
      })

      test('a winston outside the module cache needs watch', async (t) => {
        const { createRequire } = await import('node:module')
        const require = createRequire(import.meta.url)
        const forget = () => Object.keys(require.cache).filter((path) => path.includes('/winston/')).forEach((path) => delete require.cache[path])
        forget()
        const bundled = require('winston')
        const logger = bundled.createLogger({ transports: [new bundled.transports.Console({ silent: true })] })
        forget()
        const logs = captureLogs()
        t.after(() => logs.stop())
        assert.throws(() => logs.from(logger), /bundled.*logs.watch/)
        logs.watch(logger)
        logger.info('found')
        logs.from(logger).assertLogged('found')
      })`,
  })
  const { all, exitCode } = await app.node(['--test', '--test-reporter=tap', 'a.test.js'])
  expect(exitCode, all).toBe(0)
  expect(all).toContain('# pass 2')
})
