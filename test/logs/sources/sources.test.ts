import nodeConsole from 'node:console'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Writable } from 'node:stream'
import { setImmediate as tick } from 'node:timers/promises'
import pino from 'pino'
import { afterAll, onTestFinished, vi } from 'vitest'
import { test as base, completeStruct, describe, exact, expect, struct } from 'vitest-golden'
import { captureLogs } from 'vitest-golden/core'
import winston from 'winston'

// Asking for `capture` keeps the loggers' output out of the report.
const test = base.extend({ quiet: [({ capture }, use) => use(capture), { auto: true }] })
const { format, transports } = winston
const dir = mkdtempSync(join(tmpdir(), 'golden-logs-'))
const nowhere = { write() {} }
const sink = (options = {}) => new winston.Transport({ log: (_, done) => done(), ...options })
const summary = (view) => view.records.map(({ level, logger, message }) => `${level} ${logger} ${message}`)
const { warn: boundWarn } = console
const patchPoints = () => [console.log, winston.Logger.prototype.write, Writable.prototype.on]
const untouched = patchPoints()

afterAll(() => {
  // Windows keeps a file that a logger still has open.
  if (process.platform !== 'win32') rmSync(dir, { recursive: true })
  for (const [index, value] of patchPoints().entries()) expect(value).toBe(untouched[index])
})

describe('console', () => {
  test('gives one record a call, and still prints', ({ logs, capture }) => {
    const data = { user: { id: 1 } }
    console.log('port %d', 80, data)
    data.user.id = 2
    console.debug('b')
    nodeConsole.warn('c')
    console.error('\x1b[31md\x1b[39m')
    console.trace('e')
    console.assert(false, 'f')
    console.dir([1])
    expect(summary(logs.from(console))).toEqual([
      'info console port 80 { user: { id: 1 } }',
      'debug console b',
      'warn console c',
      'error console d',
      'trace console e',
      'warn console Assertion failed: f',
      'info console [ 1 ]',
    ])
    expect(logs.info).toHaveLogged(completeStruct('port', { user: { id: 1 } }))
    expect(logs.error.text).toBe('\x1b[31md\x1b[39m\n')
    expect(capture.read().out).toBe('port 80 { user: { id: 1 } }\nb\n[ 1 ]\n')
  })

  test('a method bound at import time cannot slip past a negation', ({ logs }) => {
    boundWarn('early')
    expect(logs.atLeast('warn').records).toHaveLength(1)
    expect(() => expect(logs.warn).not.toHaveLogged('early')).toThrow('marked below')
  })

  test('a spy that silences the console stays a spy', () => {
    const spy = vi.spyOn(console, 'info').mockImplementation(() => {})
    const logs = captureLogs()
    console.info('hidden')
    expect(console.info).toHaveBeenCalledWith('hidden')
    logs.stop()
    console.info('after')
    expect(console.info).toBe(spy)
    spy.mockRestore()
    expect(summary(logs)).toEqual(['info console hidden'])
  })
})

describe('pino', () => {
  const file = join(dir, 'pino.log')
  const app = pino(
    { name: 'app', customLevels: { audit: 35 }, redact: ['password'] },
    pino.destination({ dest: file, sync: true }),
  )
  const db = app.child({ name: 'db', pool: 1 })

  test('import-time loggers and children that write only to a file', ({ logs }) => {
    app.info({ password: 'hunter2' }, 'port %d', 80)
    db.audit({ name: 'Ada' }, 'read')
    db.child({ query: 7 }).error(new TypeError('bad'))
    app.debug('below the level')
    expect(summary(logs)).toEqual(['info app port 80', 'audit db read', 'error db bad'])
    expect(logs.text).toBe(readFileSync(file, 'utf8'))
    expect(logs.info).toHaveLogged(completeStruct('port', { password: '[Redacted]' }))
    expect(logs.level('audit')).toHaveLogged(completeStruct('read', { name: 'Ada', pool: 1 }))
    expect(logs.error).toHaveLogged(struct({ query: 7, err: struct('bad', { type: 'TypeError' }) }))
    const counts = [app, 'app', 'pino', db, 'db', 'd'].map((logger) => logs.from(logger).records.length)
    expect(counts).toEqual([3, 3, 3, 2, 2, 0])
    expect(logs.atLeast('audit').records).toHaveLength(2)
    expect(logs.atLeast('warn').records).toHaveLength(1)
  })

  test('renamed keys, and a hook that changes the line', ({ logs }) => {
    const options = {
      base: null,
      messageKey: 'text',
      timestamp: () => ',"at":1',
      formatters: { level: (severity) => ({ severity }) },
      hooks: { streamWrite: (line) => line.replace('secret', '***') },
    }
    pino(options, nowhere).warn({ a: 1 }, 'a secret')
    const formatted = '{"severity":"warn","at":1,"a":1,"text":"a ***"}'
    expect(logs.records).toEqual([
      { level: 'warn', message: 'a ***', fields: { a: 1 }, logger: 'pino', formatted },
    ])
  })

  test('levels that count downwards', ({ logs }) => {
    const options = {
      customLevels: { error: 1, note: 2, info: 3 },
      useOnlyCustomLevels: true,
      levelComparison: 'DESC',
    }
    const logger = pino(options, nowhere)
    for (const level of ['error', 'note', 'info']) logger[level]('x')
    expect(summary(logs.atLeast('note'))).toEqual(['error pino x', 'note pino x'])
  })

  test('printing through the console is not a second record', async ({ logs }) => {
    pino({}, { write: (line) => console.log(JSON.parse(line).msg.toUpperCase()) }).info('now')
    pino({}, { write: (line) => setImmediate(() => console.log(line)) }).info('"later"')
    await tick()
    console.log('now')
    expect(summary(logs)).toEqual(['info pino now', 'info pino "later"', 'info console now'])
  })

  test('watch lowers a level until the end, and a child follows its parent again', () => {
    const parent = pino({}, nowhere)
    const child = parent.child({})
    const logs = captureLogs()
    logs.watch(child, { level: 'debug' })
    logs.watch(parent, { level: 'error' })
    for (const level of ['trace', 'debug']) child[level]('child')
    for (const level of ['debug', 'info']) parent[level]('parent')
    logs.stop()
    expect(summary(logs)).toEqual(['debug pino child', 'info pino parent'])
    parent.level = 'warn'
    expect(child.level).toBe('warn')
  })

  test('watches may end in any order', () => {
    const logger = pino({}, nowhere)
    const [first, second] = [captureLogs(), captureLogs()]
    first.watch(logger)
    second.watch(logger, { level: 'debug' })
    const levels = [logger.level]
    for (const logs of [first, second]) {
      logs.stop()
      levels.push(logger.level)
    }
    expect(levels).toEqual(['trace', 'debug', 'info'])
  })
})

describe('winston', () => {
  const line = format.printf(({ level, message }) => `[${level}] ${message}`)
  const app = winston.createLogger({
    level: 'http',
    defaultMeta: { service: 'app' },
    format: format.combine(format.splat(), format.timestamp(), line),
    transports: [new transports.File({ filename: join(dir, 'winston.log') })],
  })
  const db = app.child({ module: 'db' })

  test('import-time loggers and children that write only to a file', ({ logs }) => {
    app.info('port %d', 80)
    db.http('get', { name: 'Ada' })
    db.child({ query: 7 }).error(new Error('bad'))
    app.debug('below the level')
    expect(summary(logs)).toEqual(['info app port 80', 'http db get', 'error db bad'])
    expect(logs.text).toBe('[info] port 80\n[http] get\n[error] bad\n')
    expect(logs.level('http')).toHaveLogged(
      completeStruct('get', { service: 'app', module: 'db', name: 'Ada' }),
    )
    expect([app, 'app', db, 'db', 'Ada'].map((logger) => logs.from(logger).records.length)).toEqual([
      3, 3, 2, 2, 0,
    ])
    expect(['debug', 'http', 'info'].map((level) => logs.atLeast(level).records.length)).toEqual([3, 3, 2])
  })

  test('records do not wait for a busy transport', async ({ logs }) => {
    const written = []
    const slow = sink({
      log(info, done) {
        written.push(info[Symbol.for('message')])
        console.log('sending')
        setImmediate(done)
      },
    })
    const logger = winston.createLogger({ format: format.combine(format.align(), line), transports: [slow] })
    for (let count = 1; count <= 100; count++) logger.info(`line ${count}`)
    expect(written.length).toBeLessThan(100)
    expect(logs.info).toHaveLogged(exact('line 100'))
    await expect.poll(() => written.length).toBe(100)
    expect(logs.records.map(({ formatted }) => formatted)).toEqual(written)
  })

  test("a transport's format counts, runs once, and its console output is no record", ({ logs, capture }) => {
    let count = 0
    const counting = format.printf(({ message }) => `${++count} ${message}`)
    const logger = winston.createLogger({
      transports: [new transports.Console({ format: counting, forceConsole: true })],
    })
    logger.warn('a')
    logger.log({ level: 'info', message: 'b' })
    expect(logs.text).toBe('1 a\n2 b\n')
    expect(capture.read().out).toBe(logs.text)
  })

  test('formats may colour, label and drop lines', ({ logs }) => {
    const dropPrivate = format((info) => !info.private && info)
    const colour = format((info) => ({
      ...info,
      level: '\x1b[1mINFO\x1b[22m',
      message: `\x1b[1m${info.message}\x1b[22m`,
    }))
    const formats = format.combine(dropPrivate(), format.label({ label: 'api' }), colour(), line)
    const logger = winston.createLogger({ format: formats, transports: [sink()] })
    logger.info('hidden', { private: true })
    logger.info('shown')
    expect(logs.records).toMatchObject([{ level: 'info', logger: 'api', message: 'shown' }])
  })

  test('syslog levels, registered names and the default logger', ({ logs }) => {
    const logger = winston.loggers.add('mail', { levels: winston.config.syslog.levels, transports: [sink()] })
    for (const level of ['notice', 'warning', 'crit']) logger[level]('x')
    expect(summary(logs.warn)).toEqual(['warning mail x'])
    expect(summary(logs.atLeast('warn').from('mail'))).toEqual(['warning mail x', 'crit mail x'])
    winston.add(sink())
    onTestFinished(() => void winston.clear())
    winston.info('default')
    expect(summary(logs.from(winston))).toEqual(['info winston default'])
  })

  test('watch works through a child and on a silent logger', () => {
    const logger = winston.createLogger({ silent: true, transports: [sink({ level: 'error' })] })
    const child = logger.child({})
    const logs = captureLogs()
    expect(() => logs.from(child)).toThrow('it is silent. Call logs.watch(logger)')
    const view = logs.watch(child, { level: 'trace' })
    child.silly('deep')
    logs.stop()
    expect(view.trace).toHaveLogged('deep')
    expect([logger.level, logger.silent]).toEqual(['info', true])
  })
})

test('a logger that cannot be observed is refused', ({ logs }) => {
  const old = { version: '8.21.0', [Symbol('pino.asJson')]() {} }
  for (const member of ['from', 'watch']) {
    expect(() => logs[member]({ info() {} })).toThrow(/cannot observe .*logs\.add/)
    expect(() => logs[member](undefined)).toThrow('cannot observe undefined')
    expect(() => logs[member](new nodeConsole.Console(process.stdout))).toThrow('cannot observe')
    expect(() => logs[member](old)).toThrow(/pino 8\.21\.0.*Upgrade/)
  }
  expect(() => logs.from(pino({ enabled: false }, nowhere))).toThrow('it is silent')
  expect(() => logs.watch(pino({}, nowhere), { level: 'loud' })).toThrow(
    'no level "loud". Its levels are trace, debug',
  )
  expect(() => logs.watch(console, 'debug')).toThrow("takes options like { level: 'debug' }")
})

test('a silent spy that the test puts on the console hides nothing', ({ logs }) => {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {})
  console.error('boom')
  expect(console.error).toHaveBeenCalledExactlyOnceWith('boom')
  spy.mockRestore()
  expect(logs.from(console).error.records.map(({ message }) => message)).toEqual(['boom'])
})
