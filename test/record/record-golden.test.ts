import { mkdirSync, realpathSync, symlinkSync } from 'node:fs'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest-golden'
import { compare, record } from 'vitest-golden/core'
import { needs } from '../needs.js'

const passes = (golden, output, options) => compare(golden, output, options).pass

const awkward = fc.constantFrom(
  ...[
    '<<',
    '>>',
    '<',
    '>',
    '<<%',
    '%>>',
    '<< ... >>',
    '<< @skip >>',
    '<< :int >>',
    '<< x >>',
    '<< # a >>',
    '<< "a" >>',
  ],
  ...[
    '{%',
    '{{',
    '#}',
    '{#',
    '...',
    '\\',
    '"',
    '.*',
    '$&',
    '<<<<<<< HEAD',
    '/tmp/v',
    'C:\\t\\x',
    'name',
    '12',
    '5ms',
  ],
  ...[
    '\n',
    '\n',
    '\r\n',
    '\r',
    ' ',
    '\t',
    '\0',
    '\x1b',
    '\x1b[31m',
    '\x1b[2K',
    '\x85',
    '\ufeff',
    '\u00a0',
    '\u2028',
  ],
  ...['e\u0301', 'é', '\u0338', '\ud800', '\udc00', '日本', 'ש', '😀', 'a'],
)
const anyText = fc.string({
  unit: fc.oneof({ weight: 5, arbitrary: awkward }, fc.string({ unit: 'binary', maxLength: 2 })),
  maxLength: 12,
})
const nearby = fc
  .tuple(anyText, fc.nat(), fc.nat(2), fc.oneof(awkward, fc.constant('')))
  .map(([text, at, cut, put]) => [
    text,
    text.slice(0, at % (text.length + 1)) + put + text.slice((at % (text.length + 1)) + cut),
  ])

/** The stated normalisations, written out again. */
const normal = (text) =>
  text
    .replace(/\x1b\[[\d;:]*m(\x1b\[K)?/g, '')
    .replaceAll('\r\n', '\n')
    .normalize('NFC')
    .replace(/([^\n])$/, '$1\n')
const throughDisk = (golden) => Buffer.from(golden).toString()
const runs = { seed: 3, numRuns: Number(process.env.RUNS ?? 3000) }

describe('any text', () => {
  test('matches its own recording, whatever the options', () => {
    const options = fc.constantFrom(
      {},
      { exact: true },
      { ansi: 'keep' },
      { ansi: 'screen' },
      { normalize: 'whitespace' },
      { vars: { dir: '/tmp/v', win: 'C:\\t\\x', word: 'name', odd: '<< x >>' } },
      { mutable: ['duration', 'int', 'path', /(?<=<)<|>+/, /\s+$/, /\b.\b/u] },
    )
    fc.assert(
      fc.property(anyText, options, (text, chosen) =>
        passes(throughDisk(record(text, chosen)), text, chosen),
      ),
      runs,
    )
  })

  test('matches no other, but for the stated normalisations', () => {
    fc.assert(
      fc.property(nearby, ([text, other]) => {
        expect(passes(record(text), other)).toBe(normal(text) === normal(other))
        expect(passes(record(text, { exact: true }), other, { exact: true })).toBe(text === other)
      }),
      runs,
    )
  })

  test('has a recording that survives an editor and a checkout', () => {
    const saved = fc.constantFrom(
      (golden) => golden.replace(/[^\S\n]+$/gm, ''),
      (golden) => `${golden.replaceAll('\n', ' \t\n')}\n\n`,
      (golden) => `\ufeff${golden.replaceAll('\n', '\r\n')}`,
      (golden) => golden.trimEnd(),
      (golden) => golden.normalize('NFD'),
    )
    fc.assert(
      fc.property(anyText, saved, (text, save) => passes(save(record(text)), text)),
      runs,
    )
  })
})

test.each([
  ['Loading...', 'Loading...\n'],
  ['cout << x >> y', 'cout << "<<" >> x >> y\n'],
  ['<<<<<<< HEAD', '<< "<<<<<<<" >> HEAD\n'],
  ['cat <<EOF', 'cat <<EOF\n'],
  ['<< ... >>', '<< "<<" >> ... >>\n'],
  ['{% x %} {{ y }} {# z #}', '{% x %} {{ y }} {# z #}\n'],
  ['name: ', 'name:<< " " >>\n'],
  ['ok\n\n\n', 'ok\n<< "" >>\n<< "" >>\n'],
  ['a\rb\tc', 'a<< "\\r" >>b\tc\n'],
  ['\x1b[32mok\x1b[39m\r\n', 'ok\n'],
  ['', ''],
])('records %j as %j', (output, golden) => {
  expect(record(output)).toBe(golden)
})

test.each([
  ['dots are no wildcard', 'Loading...', 'Loading FAILED'],
  ['a recorded wildcard is none', '<< ... >>', 'anything'],
  ['a lone CR is no line end', 'a\nb', 'a\rb'],
  ['blank lines at the end count', 'ok\n\n\n', 'ok\n'],
  ['a trailing space counts', 'name: ', 'name:'],
  ['an empty line is not no output', '', '\n'],
  ['cursor moves are not colour', 'a', '\x1b[2Ka'],
])('%s', (_, recorded, printed) => {
  expect(passes(record(recorded), printed)).toBe(false)
})

test('line ends and colour do not count, and cause no update', () => {
  for (const [golden, output] of [
    ['a\r\nb\r\n', 'a\nb\n'],
    ['a\nb\n', 'a\r\nb\r\n'],
    ['ok\n', '\x1b[32mok\x1b[39m'],
    ['ok\n', '\x1b[32mok\x1b(B\x1b[m'],
    ['ok\n', '\x1b[01;31m\x1b[Kok\x1b[m\x1b[K'],
  ]) {
    expect(passes(golden, output)).toBe(true)
    expect(record(output, { previous: golden })).toBe(golden)
  }
})

test('with exact, they do', () => {
  const exact = { exact: true }
  expect(record('a\r\n\x1b[1mb', exact)).toBe('a<< "\\r" >>\n<< "\\u001b[1m" >>b\n<< @no-eol >>\n')
  expect(['a\n', 'a', 'a\r\n'].map((output) => passes('a\n', output, exact))).toEqual([true, false, false])
  expect(passes('a\n<< @no-eol >>', 'a\n', exact)).toBe(false)
})

describe('variables', () => {
  test.each([
    [
      'whole tokens only',
      { tmpDir: '/out' },
      '/out/a src/out /output /out.txt ./out (/out).',
      '<< tmpDir >>/a src/out /output /out.txt ./out (<< tmpDir >>).',
    ],
    [
      'after a flag or scheme',
      { dir: '/t/x' },
      '-I/t/x webpack:///t/x/a 错误/t/x 目录/子/t/x',
      '-I<< dir >> webpack://<< dir >>/a 错误<< dir >> 目录/子/t/x',
    ],
    [
      'not at the end of another path',
      { dir: '/build' },
      '!**/build $' + '{root}/build $(pwd)/build %ROOT%/build <rootDir>/build @/build >/build',
      '!**/build $' + '{root}/build $(pwd)/build %ROOT%/build <rootDir>/build @/build ><< dir >>',
    ],
    ['longest first', { root: '/a/b', dir: '/a/b/c' }, '/a/b/c/d /a/b/e', '<< dir >>/d << root >>/e'],
    [
      'only separators of the path',
      { tmpDir: 'C:\\t\\x' },
      'C:\\t\\x\\out.txt {"m":"a\\"b"}',
      '<< tmpDir >>/out.txt {"m":"a\\"b"}',
    ],
    [
      'JSON-escaped',
      { tmpDir: 'C:\\t\\x' },
      '{"p":"C:\\\\t\\\\x\\\\a\\\\b\\n"}',
      '{"p":"<< tmpDir >>/a/b\\n"}',
    ],
    [
      'Windows spellings',
      { tmpDir: 'C:\\t\\x' },
      'c:/t/x/a file:///C:/t/x/b',
      '<< tmpDir >>/a file://<< tmpDir >>/b',
    ],
    [
      'file URL',
      { tmpDir: '/t/a b é' },
      `${pathToFileURL('/t/a b é/c', { windows: false })}`,
      'file://<< tmpDir >>/c',
    ],
    [
      'three characters or more',
      { a: 'ab', b: 'abc', port: 8080 },
      'ab abc abcd :8080 18080',
      'ab << b >> abcd :<< port >> 18080',
    ],
    ['nested', { user: { name: 'ada', ids: ['x-17'] } }, 'ada x-17', '<< user.name >> << user.ids[0] >>'],
    ['versions', { v: '1.2.3' }, '1.2.3 1.2.3.4 11.2.3', '<< v >> 1.2.3.4 11.2.3'],
    ['the last part of tmpDir', { tmpDir: '/t/run-Ab12' }, 'in run-Ab12.', 'in << tmpName >>.'],
    ['never platform', {}, process.platform, process.platform],
  ])('%s', (_, vars, output, golden) => {
    expect(record(output, { vars })).toBe(`${golden}\n`)
  })

  test('a golden from Linux passes on Windows', () => {
    const golden = record('/t/x/a/1/b.txt a/b file:///t/x/c', { vars: { tmpDir: '/t/x' }, mutable: ['int'] })
    const vars = { tmpDir: 'D:\\u' }
    expect(passes(golden, 'D:\\u\\a\\22\\b.txt a/b file:///D:/u/c', { vars })).toBe(true)
    expect(passes(golden, 'D:\\u\\a\\22\\b.txt a\\b file:///D:/u/c', { vars })).toBe(false)
    expect(passes('<< tmpDir >>/a', '/t/x\\a', { vars: { tmpDir: '/t/x' } })).toBe(false)
  })

  test('a relative path to tmpDir is portable', () => {
    const printed = (tmpDir) => [`wrote ${relative('.', tmpDir)}/a`, { vars: { tmpDir } }]
    const golden = record(...printed('/t/x/one'))
    expect(golden).toBe('wrote << tmpDir | relative >>/a\n')
    expect(passes(golden, ...printed('/var/two'))).toBe(true)
    expect(passes(golden, 'wrote /var/two/a', { vars: { tmpDir: '/var/two' } })).toBe(false)
  })

  test('a linked directory is recognised both ways', ({ tmpDir }) => {
    needs('POSIX paths, links and modes')
    const [link, real] = [join(tmpDir, 'link'), join(realpathSync(tmpDir), 'real')]
    mkdirSync(real)
    symlinkSync(real, link)
    expect(record(`${link}/a ${real}/b`, { vars: { dir: link } })).toBe('<< dir >>/a << dir >>/b\n')
    expect(passes('<< link >>', real, { vars: { link, real } })).toBe(false)
  })
})

describe('mutable rules', () => {
  test.each([
    ['uuid', 'id 123e4567-e89b-12d3-a456-426614174000.', 'id << :uuid >>.'],
    [
      'timestamp',
      '[2026-01-02T03:04:05.678Z] 2026-01-02 03:04:05+01:00',
      '[<< :timestamp >>] << :timestamp >>',
    ],
    ['date', '2026-01-02T03:04', '<< :date >>T03:04'],
    ['time', 'at 9:05:59 PM in a.ts:12:34', 'at << :time >> in a.ts:12:34'],
    [
      'duration',
      '5ms, 1.5 s, 1m 30s, 5 masks, x5s',
      '<< :duration >>, << :duration >>, << :duration >>, 5 masks, x5s',
    ],
    ['bytes', '1.5 KiB 20B 3 bytes 4 Boxes', '<< :bytes >> << :bytes >> << :bytes >> 4 Boxes'],
    ['semver', 'v1.2.3-rc.1 10.0.0.1', 'v<< :semver >> 10.0.0.1'],
    ['int', '-3 job-4 7ms utf8', '<< :int >> job-<< :int >> << :int >>ms utf8'],
    ['number', '1.5e3 and 2.', '<< :number >> and << :number >>.'],
    ['hex', 'add 8f2 face 0xFF 3 deadbeef', 'add << :hex >> face << :hex >> 3 << :hex >>'],
    ['path', 'see src/a.ts, /b/c. http://x/y word', 'see << :path >>, << :path >>. http://x/y word'],
    [/(?<=pid=)\d+/g, 'pid=12 n=12', 'pid=<< /(?<=pid=)\\d+/ >> n=12'],
    [/a>>[/]b/i, 'A>>/b', '<< /a>>[/]b/i >>'],
    [{ job: /j\d+/ }, 'ran j12', 'ran << :job >>'],
  ])('%s', (rule, output, golden) => {
    expect(record(output, { mutable: [rule] })).toBe(`${golden}\n`)
  })

  test('apply to a golden that was recorded without them', () => {
    const mutable = [/(?<=took )\d+(?=ms)/]
    expect(passes('took 5ms of 5', 'took 77ms of 5', { mutable })).toBe(true)
    expect(passes('took 5ms of 5', 'took 77ms of 6', { mutable })).toBe(false)
    expect(passes('took 5ms', 'took xms', { mutable })).toBe(false)
  })

  test('let the padding that touches them vary, but not indentation', () => {
    expect(record('  5ms  a  b   10ms', { mutable: ['duration'] })).toBe(
      '  << :duration >><< :spaces >>a  b<< :spaces >><< :duration >>\n',
    )
  })

  test('leave the values of variables exact', () => {
    const options = { vars: { dir: '/t/run-1' }, mutable: ['int'] }
    expect(record('/t/run-1/2', options)).toBe('<< dir >>/<< :int >>\n')
    expect(passes('<< dir >>/2', '/t/run-3/2', options)).toBe(false)
  })
})

test('dropHead, dropTail and onStore change what is recorded', () => {
  expect(record('a\nb\nc\nd\n', { dropHead: 2, dropTail: 1 })).toBe('<< @skip >>\nc\n<< @skip >>\n')
  expect(record('key 12', { onStore: [(golden) => golden.replace(/\d+/, '<< ... >>')] })).toBe(
    'key << ... >>\n',
  )
  expect(() => record('a', { onStore: [() => 'b'] })).toThrow('would not match the output')
})

test('a recording leaves out the lines that an edit adds', () => {
  expect(record('a\nbye\n', { edit: [(golden) => `${golden}bye\n`] })).toBe('a\n')
})
