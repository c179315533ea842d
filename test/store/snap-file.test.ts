import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { entriesIn, openSnapFile, withoutOuterBreaks } from '../../src/store/snap-file.js'

const put = (source, entries) =>
  openSnapFile(source && Buffer.from(source), 'a.snap').put(
    Object.entries(entries).map(([key, after]) => ({ address: { key }, after })),
  )
const read = (source) =>
  Object.fromEntries(entriesIn(Buffer.from(source), 'a.snap').map(({ key, text }) => [key, text]))
/** What Vitest gets, which runs the file. */
function evaluated(source) {
  const exports = {}
  runInNewContext(source, { exports })
  return Object.fromEntries(Object.entries(exports).map(([key, value]) => [key, withoutOuterBreaks(value)]))
}

test('what is written reads back the same, by scanning and by running', () => {
  const piece = fc.constantFrom(
    'a',
    ' ',
    '\n',
    '\r',
    '`',
    '$',
    '{',
    '\\',
    '\\u',
    '"',
    '\u2028',
    '😀',
    '*/',
    '`;\nexports[`',
  )
  const text = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''))
  const entries = fc.dictionary(
    text.map((key) => `${key} 1`),
    text,
    { minKeys: 1, maxKeys: 4, noNullPrototype: true },
  )
  fc.assert(
    fc.property(entries, entries, fc.boolean(), (first, second, isCrlf) => {
      const before = put(undefined, first).replaceAll('\n', isCrlf ? '\r\n' : '\n')
      const after = put(before, second)
      expect([read(after), evaluated(after)]).toEqual(Array(2).fill({ ...first, ...second }))
      expect(after).not.toMatch(isCrlf ? /(?<!\r)\n/ : /\r/)
    }),
    { seed: 26, numRuns: Number(process.env.RUNS ?? 300) },
  )
})

const BY_HAND = `\ufeff// Jest Snapshot v1\n\n// why\nexports["b 1"] = 'x\\n\\u00e9\\x41\\u{1f600}'\n\n\nexports[\`a 1\`] = \`1\`; /* last */\n`

test('comments, quotes and order stay as they were', () => {
  expect(read(BY_HAND)).toEqual(evaluated(BY_HAND))
  expect(put(BY_HAND, { 'a 1': '2' })).toBe(BY_HAND.replace('`1`', '`2`'))
  expect(put(BY_HAND, { 'b 1': undefined })).toBe(
    '\ufeff// Jest Snapshot v1\n\n// why\n\n\nexports[`a 1`] = `1`; /* last */\n',
  )
})

test('new entries go where Vitest would sort them, and the last one takes the file along', () => {
  const file = put(put(undefined, { 'a 10': '', 'a 2': '' }), { 'B 1': '', 'a 11': '', 'a 9': '' })
  expect(Object.keys(read(file))).toEqual(['B 1', 'a 2', 'a 9', 'a 10', 'a 11'])
  expect(put(put(undefined, { 'a 1': '' }), { 'a 1': undefined })).toBe(undefined)
})

test.each([
  ['code', 'process.exit(1)', 'never run'],
  ['an expression', `exports[\`b 1\`] = \`$\{process.exit(1)}\`;`, 'never run'],
  ['a value that goes on', 'exports[`b 1`] = `a`\n + b;', 'never run'],
  ['an entry that is cut short', 'exports[`b 1`] = `a', 'never run'],
  ['a key for the second time', 'exports[`a 1`] = `2`;', '`a 1` is here for the second time'],
  ['a conflict', '<<<<<<< HEAD', 'merge-conflict markers'],
])('%s is refused, with its line', (_, line, says) => {
  expect(() => read(`// header\n\nexports[\`a 1\`] = \`\n1\n\`;\n${line}\n`)).toThrow(
    new RegExp(`^a.snap:6: .*${says}`),
  )
})

test('so is a file in another encoding', () => {
  expect(() => entriesIn(Buffer.from('// caf\xe9', 'latin1'), 'a.snap')).toThrow(
    'a.snap: the file is not UTF-8',
  )
})
