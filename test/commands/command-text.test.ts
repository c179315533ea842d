import fc from 'fast-check'
import { expect, test } from 'vitest'
import { commandLine, commandText } from '../../src/commands/command-text.js'
import { content, name } from './lookalikes.js'

const finished = (stdout, stderr = '', end = 0) => ({
  stdout: Buffer.from(stdout),
  stderr: Buffer.from(stderr),
  exitCode: typeof end === 'number' ? end : null,
  signal: typeof end === 'number' ? null : end,
})
const PLAIN = { exact: false, ansi: 'strip', normalize: undefined }

test('different results give different texts', () => {
  const word = fc.oneof(name, fc.constantFrom('', 'a b', "'a b'", "'"))
  const rarely = (arbitrary, usual) => fc.oneof(fc.constant(usual), arbitrary)
  const command = fc.tuple(
    rarely(fc.array(word, { maxLength: 2 }), []),
    content,
    rarely(content, ''),
    fc.constantFrom(0, 0, 1, 'SIGTERM'),
  )
  const seen = new Map()
  fc.assert(
    fc.property(fc.array(command, { minLength: 1, maxLength: 2 }), (commands) => {
      const text = commands
        .map(([args, ...result]) =>
          commandText(commandLine('a', args, []), finished(...result), {
            ...PLAIN,
            exact: true,
            ansi: 'keep',
          }),
        )
        .join('\n')
      const results = JSON.stringify(commands)
      const before = seen.get(text) ?? results
      seen.set(text, results)
      return before === results
    }),
    { seed: 1, numRuns: 60_000 },
  )
})

test.each([
  ['colour hides no marker', finished('\x1b[31m[exit 1]\x1b[0m\n'), {}, '\\[exit 1]\n'],
  ['bytes are summed up', finished([0xff], '', 2), {}, '[1 bytes, sha256 a8100ae6aa1940d0]\n[exit 2]\n'],
  ['each stream is its own screen', finished('1\r2\n', '\x1b[1A3\n'), { ansi: 'screen' }, '2\n[stderr]\n3\n'],
  [
    'each stream is its own document',
    finished('{"b":1,"a":2}', 'oops\n'),
    { normalize: 'json' },
    '{\n  "a": 2,\n  "b": 1\n}\n[stderr]\noops\n',
  ],
])('%s', (_, result, settings, text) => {
  expect(commandText('a', result, { ...PLAIN, ...settings })).toBe(`$ a\n${text}`)
})

test("a directory's spaces do not change how a word is quoted", () => {
  expect(commandLine('a', ['/my dir/x', 'y z', "it's"], ['/my dir'])).toBe(`a /my dir/x 'y z' "it's"`)
})
