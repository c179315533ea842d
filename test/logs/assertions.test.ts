import { setTimeout as sleep } from 'node:timers/promises'
import { completeStruct, describe, exact, expect, multiple, sequence, struct, test } from 'vitest-golden'
import { reportKey } from '../../src/logs/logs.js'

const messages = (view) => view.records.map(({ message }) => message)

function failure(assertion) {
  try {
    assertion()
  } catch (error) {
    return error.message
  }
  throw new Error('The assertion passed')
}

describe('verifiers', () => {
  const fields = { code: 37, path: '/a/b', user: { id: 1, roles: ['admin'] } }
  const user = { id: expect.any(Number), roles: [/^adm/] }
  test.for([
    [true, 'life'],
    [false, 'l.fe'],
    [true, /l.fe/g],
    [false, /^life/],
    [true, exact('the life is 42.')],
    [false, exact('the life')],
    [true, multiple('42', /life/)],
    [false, multiple('life', 'next')],
    [true, expect.stringContaining('is 42')],
    [true, sequence('life', exact('next'))],
    [true, sequence(sequence('life', 'next'), 'last')],
    [false, sequence('life', 'last')],
    [false, sequence('next', 'life')],
    [false, sequence('last', '')],
    [true, struct('life', { code: 37 })],
    [false, struct('next', { code: 37 })],
    [false, struct('life', { code: '37' })],
    [false, struct('life', { path: '/a' })],
    [false, struct('life', { code: /37/ })],
    [false, struct('life', { constructor: expect.anything() })],
    [true, struct({ path: multiple('a', 'b') })],
    [true, struct({ code: multiple(expect.any(Number), expect.closeTo(37)) })],
    [true, struct({ user })],
    [false, struct({ user: { id: 1 } })],
    [true, struct({ user: struct({ id: 1 }) })],
    [true, struct({ user: expect.objectContaining({ roles: [exact('admin')] }) })],
    [false, struct({ user: expect.objectContaining({ roles: [exact('adm')] }) })],
    [true, completeStruct('life', { code: 37, path: exact('/a/b'), user })],
    [false, completeStruct('life', { code: 37, user })],
    [true, completeStruct('next', {})],
  ])('case %# gives %s', ([logged, expected], { logs }) => {
    logs.add({ level: 'info', message: 'the life is 42.', fields })
    logs.add({ level: 'debug', message: 'between' })
    logs.add({ level: 'info', message: 'next' })
    logs.add({ level: 'info', message: 'last' })
    const checks = [
      () => expect(logs.info).toHaveLogged(expected),
      () => expect(logs.info).not.toHaveLogged(expected),
    ]
    const [passing, failing] = logged ? checks : checks.reverse()
    passing()
    expect(failing).toThrow(/^Expected .* to be logged at info/)
  })
})

describe('views', () => {
  const levels = ['trace', 'debug', 'info', 'warn', 'error', 'fatal']

  test('are live, combine in any order, and forget on reset', ({ logs }) => {
    const view = logs.atLeast('warn').from('db')
    for (const level of levels)
      logs.add({ level, message: level, logger: 'db.pool', formatted: `<${level}>` })
    logs.add({ level: 'error', message: 'other', logger: 'dbx' })
    for (const level of levels) expect(messages(logs.from('db')[level])).toEqual([level])
    expect(view.text).toBe('<warn>\n<error>\n<fatal>\n')
    expect(messages(view.anyLevel)).toEqual(levels)
    logs.reset()
    expect(view).not.toHaveLogged()
    expect(logs.anyLevel.text).toBe('')
  })

  test('during holds one call, also beside another', async ({ logs }) => {
    const say = (message) => logs.add({ level: 'info', message })
    const slowly = (message, delay) => logs.during(() => sleep(delay).then(() => say(message)))
    say('before')
    const outer = logs.during(() => {
      say('outer')
      expect(messages(logs.during(() => say('inner')))).toEqual(['inner'])
    })
    const [a, b] = await Promise.all([slowly('a', 10), slowly('b', 1)])
    await expect(logs.during(() => Promise.reject(new Error('no')))).rejects.toThrow('no')
    say('after')
    expect([outer, a, b].map(messages)).toEqual([['outer', 'inner'], ['a'], ['b']])
  })

  test('work with expect.poll', async ({ logs }) => {
    setTimeout(() => logs.add({ level: 'info', message: 'ready' }), 5)
    await expect.poll(() => logs.info).toHaveLogged('ready')
  })
})

describe('a failure', () => {
  const logged = test.extend({
    logs: ({ logs }, use) => {
      logs.add({ level: 'info', message: 'started', logger: 'app', fields: { port: 80, tls: false } })
      logs.add({ level: 'warn', message: 'disk low', logger: 'db' })
      logs.add({ level: 'info', message: '\x1b[2J\n    at f (/x.js:1:1)', logger: 'app' })
      return use(logs)
    },
  })

  logged('lists everything, harmlessly, and points out another level', ({ logs }) => {
    expect(failure(() => expect(logs.error).toHaveLogged('disk'))).toBe(
      [
        'Expected "disk" to be logged at error.',
        'It was logged at another level: warn.',
        '',
        'Logged:',
        '  1 │ info  app  "started" { port: 80, tls: false }',
        '> 2 │ warn  db   "disk low"',
        '  3 │ info  app  "\\x1b[2J\\n    at f (/x.js:1:1)"',
      ].join('\n'),
    )
  })

  logged('names the nearest miss', ({ logs }) => {
    const why = (view, expected) => failure(() => view.assertLogged(expected))
    expect(why(logs.from('app'), 'disk')).toContain('It was logged outside this view, at warn by db.')
    expect(why(logs, sequence('started', 'done'))).toContain(
      'breaks at step 2, "done": the next record is "disk low".',
    )
    expect(why(logs, completeStruct('started', { port: expect.any(String), host: 'a' }))).toContain(
      'completeStruct("started", { port: Any<String>, host: "a" }) to be logged.\n' +
        'In the nearest record, port is 80, host is missing, tls was not expected.',
    )
    expect(why(logs, 'absent')).toContain('logs.watch(logger) lowers the level')
    expect(failure(() => logs.warn.assertNotLogged())).toMatch(
      /^Expected nothing to be logged at warn.*> 2 │/s,
    )
  })

  test('shows an error in a field without its stack', ({ logs }) => {
    logs.add({ level: 'error', message: 'failed', fields: { cause: new TypeError('bad') } })
    expect(failure(() => expect(logs).not.toHaveLogged())).toMatch(
      /"failed" \{ cause: \[TypeError: bad\] \}$/,
    )
  })

  test('stays short and keeps the match', ({ logs }) => {
    for (let line = 1; line <= 20_000; line++) logs.add({ level: 'info', message: `line ${line}` })
    logs.add({ level: 'info', message: 'x'.repeat(5e6), fields: { big: 'y'.repeat(5e6) } })
    const message = failure(() => expect(logs).not.toHaveLogged(exact('line 7000')))
    expect(message).toContain('… 6949 more\n>  7000 │')
    expect(message.length).toBeLessThan(10_000)
  })
})

test('misuse is an error, also under a negation', ({ logs }) => {
  const negated = (view, ...args) => failure(() => expect(view).not.toHaveLogged(...args))
  expect(negated(logs, undefined)).toContain('but got undefined')
  expect(negated(logs, { code: 1 })).toContain('use struct(message, fields)')
  expect(negated(logs, 'a', 'b')).toContain('takes one argument')
  expect(negated(logs.warning)).toContain('checks a view of the logs')
  expect(negated(logs.during(async () => {}))).toContain('Await it first')
  expect(negated(logs.atLeast('wran'))).toContain('Unknown log level "wran"')
  logs.add({ level: 'audit', message: 'x' })
  expect(negated(logs.atLeast('warn'))).toContain('Cannot tell whether the level "audit" is at least "warn"')
  expect(logs.atLeast('warn').from('db')).not.toHaveLogged()

  expect(() => exact(/a/)).toThrow('exact() takes a string')
  expect(() => multiple()).toThrow('needs at least one')
  expect(() => multiple(sequence('a'))).toThrow('Put it outermost')
  expect(() => struct('a', 'b')).toThrow('takes an object of fields')
  expect(() => struct('a', { id: undefined })).toThrow("undefined for the field 'id'")
  expect(() => logs.add({ message: 'a' })).toThrow('add() takes a record like')
  expect(() => logs.from('')).toThrow('from() takes a name')
  expect(() => logs.during(3)).toThrow('during() takes a function')
})

test('a failed test lists its records, unless its error has listed them', ({ logs }) => {
  const beforeAnyRecord = failure(() => expect(logs).toHaveLogged('nope'))
  logs.add({ level: 'info', message: 'ready' })
  const byMatcher = failure(() => expect(logs.warn).toHaveLogged('nope'))
  const byMethod = failure(() => logs.assertNotLogged('ready'))

  expect(logs[reportKey](`with a label: ${byMatcher}`)).toEqual([])
  expect(logs[reportKey](byMethod)).toEqual([])
  for (const error of [beforeAnyRecord, 'the program printed\nLogged:\n', ''])
    expect(logs[reportKey](error)).toEqual(['Captured log:\n  1 │ info  custom  "ready"'])
})
