import { expect, test } from 'vitest'
import { recorderOf } from '../../src/check/check.js'
import { outputOf, settingsOf } from '../../src/check/settings.js'
import { warningsOf } from '../../src/check/warnings.js'
import { recordFirst } from '../../src/record/record-golden.js'
import { needs } from '../needs.js'

/** What a test records with these built-in variables. It must get no warning, which `strict` would fail. */
function recorded(text, builtIn, options = {}) {
  needs('POSIX paths, links and modes')
  const settings = settingsOf(options, builtIn)
  const output = outputOf(text, settings)
  const { content, check } = recordFirst(recorderOf(output, settings))
  expect(warningsOf(check, output, settings, [])).toEqual([])
  return content.trimEnd()
}

// /usr stands in for /root and /app, as every system has /usr/bin.
test.each(['homeDir', 'rootDir'])('a %s of one name is recorded only where a path is likely', (name) => {
  const others = [
    '/usr/items/0',
    '{"path":"/usr/0"}',
    'GET /usr/:id',
    'see /usr/items. Or a.txt',
    '/usr/v1.2',
  ]
  for (const text of others) expect(recorded(text, { [name]: '/usr' })).toBe(text)

  const paths = [
    '/usr',
    'in /usr/',
    '/usr/bin/new',
    'in /usr/bin.',
    '/usr/.toolrc',
    '/usr/new/a.js:1:2',
    'file:///usr/new',
  ]
  for (const text of paths)
    expect(recorded(text, { [name]: '/usr' })).toBe(text.replace('/usr', `<< ${name} >>`))
})

test('each place in a line is judged by itself', () => {
  expect(recorded('/usr/items/0 in /usr/bin', { homeDir: '/usr' })).toBe('/usr/items/0 in << homeDir >>/bin')
  expect(recorded('/usr/items/0 in /usr/bin', { homeDir: '/usr/' })).toBe('/usr/items/0 in << homeDir >>bin')
})

test('a longer directory, or any other variable, needs no evidence', () => {
  expect(recorded('/home/ann/items/0', { homeDir: '/home/ann' })).toBe('<< homeDir >>/items/0')
  expect(recorded('/usr/items/0', { homeDir: '/usr' }, { vars: { home: '/usr' } })).toBe('<< home >>/items/0')
})
