import pino from 'pino'
import { expect, struct, test } from 'vitest-golden'
import { compare, createPatterns, record } from 'vitest-golden/core'
import winston from 'winston'

const patterns = () => createPatterns({ color: false })

test("rules are normalised under 'whitespace'", () => {
  expect('a b\nc  1').toMatchPattern(patterns().p.inOrder(['a    b', '  c\t...']).normalize('whitespace'))
  expect(
    compare('a', 'a\nx y', { normalize: 'whitespace', using: [patterns().p.optional('x   y')] }).pass,
  ).toBe(true)
})

test.each([
  [
    'an indented block',
    () => patterns().p.continuous('\n  at a\n  at b').audit('  at a\n  at b').report,
    'pass an array',
  ],
  [
    'four dots',
    () => patterns().p.inOrder('core....').audit('core.1234').report,
    'a wildcard and then a dot',
  ],
  ['a link', () => compare('a', 'a\n\x1b]8;;http://x\x07x\x1b]8;;\x07').report, "ansi: 'screen'"],
  [
    'a changed link',
    () => compare('see x', 'see \x1b]8;;http://x\x07x\x1b]8;;\x07').report,
    "ansi: 'screen'",
  ],
])('a miss on %s names the way out', (_, report, hint) => {
  expect(report()).toContain(hint)
})

test.each([
  ['<< @unordered >>\n<< @skip >>\n<< @end >>', '<< @optional >> << ... >>'],
  ['<<% for i in range(100000000) %>>\nx\n<<% endfor %>>', 'golden:1: loops may run 1,000,000 times'],
])('%j is refused with the way out', (golden, says) => {
  expect(() => compare(golden, '')).toThrow(says)
})

test('a macro argument that is left out is false', () => {
  const macro = '<<% macro m(a, b) %>>\n<< a >><<% if b %>>!<<% endif %>>\n<<% endmacro %>>\n'
  expect(compare(`${macro}<< m("x") >>`, 'x\n\n').pass).toBe(true)
  expect(() => compare(`${macro}<<% if b %>>x<<% endif %>>`, '')).toThrow('"b" is undefined')
})

test('the core gives warnings, and throws them under strict', () => {
  const golden = '<< @refused >> error\n<< @skip >>'
  expect(compare(golden, 'an error').warnings).toEqual([expect.stringContaining('refuses nothing')])
  expect(() => compare(golden, 'an error', { strict: true })).toThrow('refuses nothing')
  expect(() => record(`at ${Date.now()}`, { strict: true })).toThrow("today's date")
})

test('any typed array is captured', ({ capture }) => {
  process.stdout.write(new Uint16Array([0x6968]))
  expect(capture.read().out).toBe('hi')
})

test('logs: logstash, a message alone, a message with fields, and text in an error', ({ logs }) => {
  winston
    .createLogger({
      format: winston.format.logstash(),
      transports: [new winston.transports.Console({ silent: true })],
    })
    .info('stashed')
  pino({}, { write() {} }).error({ err: new Error('refused'), port: 80 }, 'failed')

  expect(logs).toHaveLogged('stashed')
  expect(logs).toHaveLogged(struct('failed'))
  expect(logs).toHaveLogged('failed', { port: 80 })
  expect(() => logs.assertLogged('failed', { port: 81 })).toThrow('port is 80')
  expect(() => logs.assertLogged('refused')).toThrow('It is in the field err.message')
})
