import fc from 'fast-check'
import { expect, test } from 'vitest'
import { settingsOf } from '../../src/check/settings.js'
import { checkStored } from '../../src/check/stored.js'
import { requireRecording } from '../../src/check/verdict.js'

function verdictOf(stored, actual, isFile) {
  const options = { exact: true, vars: { user: 'ada', deep: { name: 'lin' } } }
  const settings = settingsOf(options, {}, { kind: isFile ? 'snapshot-file' : 'snap-entry' })
  return checkStored(stored, { actual, settings })
}

const passes = (...given) => verdictOf(...given).pass

function updated(...given) {
  const verdict = verdictOf(...given)
  return verdict.pass ? given[0] : requireRecording(verdict).content
}

test('any printed text is recorded so that it passes, and a changed one fails', () => {
  const PIECES = [
    '<<',
    '>>',
    ' ',
    '\n',
    '"',
    'a',
    '<',
    '\t',
    '\r',
    '\x1b[31m',
    'é',
    'e\u0301',
    '\\',
    'ada',
    'lin',
    '%',
    '\ufeff',
    '<<<<<<< ',
    '>>>>>>> ',
  ]
  const TAGS = [
    '<< ... >>',
    '<< :int >>',
    '<< @skip >>',
    '<< "<<" >>',
    '<< user >>',
    '<< /a/ >>',
    '<< # a >>',
    '<<% if a %>>',
    '<< :nope >>',
  ]
  const piece = fc.constantFrom(...PIECES, ...TAGS)
  const texts = fc.tuple(
    fc.array(piece, { maxLength: 8 }),
    fc.nat(8),
    fc.nat(1),
    fc.array(piece, { maxLength: 1 }),
    fc.boolean(),
  )
  let changes = 0
  fc.assert(
    fc.property(texts, ([pieces, at, dropped, added, isFile]) => {
      const print = (some) => (isFile ? some.join('') : `"${some.join('').replaceAll('\r', '\n')}"`)
      const [printed, changed] = [print(pieces), print(pieces.toSpliced(at, dropped, ...added))]
      const stored = updated(undefined, printed, isFile)
      expect(passes(stored, printed, isFile), stored).toBe(true)
      if (!/<< |ada/.test(printed)) expect(stored).toBe(printed)
      // Vitest itself lets a file with CRLF pass for one with LF.
      if (changed === printed || changed === stored || printed.includes('\r\n')) return
      expect(passes(stored, changed, isFile), stored).toBe(false)
      expect(passes(updated(stored, changed, isFile), changed, isFile)).toBe(true)
      changes++
    }),
    { seed: 21, numRuns: Number(process.env.RUNS ?? 3000) },
  )
  expect(changes).toBeGreaterThan(1000)
})

test.each([
  '<<redacted>>',
  '<<...>>',
  '<< nobody >>',
  '<< user | upper >>',
  '<< range(9e9) >>',
  '<<% if user %>>',
  '<<:int>>',
])('%s is text', (text) => {
  expect([passes(`${text} << :int >>`, `${text} 1`), passes(`${text} << :int >>`, 'ADA 1')]).toEqual([
    true,
    false,
  ])
})

test('trailing spaces and colour count beside a tag', () => {
  const stored = '"\x1b[31m<< :int >> \nb"'
  expect(['"\x1b[31m1 \nb"', '"\x1b[31m1\nb"', '"1 \nb"'].map((printed) => passes(stored, printed))).toEqual([
    true,
    false,
    false,
  ])
})

test("a directive may touch a string's quotes, which still count", () => {
  const stored = '"<< @unordered >>\na\nb\n<< @end >>"'
  expect(passes(stored, '"b\na"')).toBe(true)
  expect(updated(stored, '"b\nc\na"')).toBe('"<< @unordered >>\na\nb\nc\n<< @end >>"')
  expect(passes('"<< ... >>"', 'undefined')).toBe(false)
})

test('an update writes only plain names, keeps unchanged lines as they are, and repairs a malformed tag', () => {
  expect(updated('a<< " " >>\n<< :nope >>\n<< :int >>', 'a \nada lin\n2')).toBe(
    'a<< " " >>\n<< user >> lin\n<< :int >>',
  )
  expect(updated('<< @unordered >>\n<< :int >>', '2')).toBe('<< :int >>')
})

test('but not past a refused line', () => {
  expect(() => updated('<< @refused >> error\nok', 'error')).toThrow('is refused')
})

test('nor past a conflict marker, unless the program prints one or there is no tag to lose', () => {
  const conflicted = (value) => `"<<<<<<< HEAD\nn ${value}\n=======\nn 2\n>>>>>>> other"`
  expect(() => updated(conflicted('<< :int >>'), '"n 1"')).toThrow(
    'golden:1: the golden has merge-conflict markers',
  )
  expect(() => updated('"n << :int >>\n>>>>>>> other"', '"n 1"')).toThrow(
    'golden:2: the golden has merge-conflict',
  )
  expect(updated(conflicted('<< :int >>'), conflicted('7 now'))).toBe(
    '"<< "<<<<<<<" >> HEAD\nn << :int >> now\n=======\nn 2\n<< ">>>>>>>" >> other"',
  )
  expect(updated(conflicted('1'), '"n 1"')).toBe('"n 1"')
})

test("a file snapshot keeps its CRLF, unless that would hide the output's own CR", () => {
  expect(updated('a\r\nn << :int >>\r\n', 'b\nn 1\n', true)).toBe('b\r\nn << :int >>\r\n')
  expect(updated('a\r\n', 'b\rc\n', true)).toBe('b\rc\n')
})
