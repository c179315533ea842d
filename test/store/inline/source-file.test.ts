import { execFileSync } from 'node:child_process'
import { chmodSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { format } from 'prettier'
import { expect, test } from 'vitest-golden'
import { compare, record } from 'vitest-golden/core'
import { apply } from '../../../src/store/apply.js'
import { findLiteral } from '../../../src/store/inline/find-literal.js'
import { goldenIn } from '../../../src/store/inline/literal-text.js'
import { callsIn } from '../../../src/store/inline/source-calls.js'
import { rewrite } from '../../../src/store/inline/source-file.js'
import { needs } from '../../needs.js'

const put = (source, golden, file = 'a.js', index = 0) =>
  rewrite(callsIn(source, file), new Map([[index, golden]]), file)
/** What the running test would be given. The JavaScript engine reads the literal, not our parser. */
const evaluated = (code) => goldenIn(runInNewContext(`[${code}].at(-1)`)).text

const piece = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.constantFrom(
      ...[
        '`',
        '$',
        '{',
        '}',
        '\\',
        '\\u',
        '\n',
        '\n',
        '\r',
        ' ',
        '  ',
        '\t',
        '\0',
        '\x1b[1m',
        '\u2028',
        '\ufeff',
        '\ud800',
        '*/',
        '<< # margin >>',
        'a',
      ],
    ),
  },
  fc.string({ unit: 'grapheme', maxLength: 3 }),
)
const text = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''))
// Each has a call whose last argument goes at the §.
const SOURCES = [
  ['a.js', 'expect(a).toMatchInlineGolden(§)'],
  ['a.js', '\ufeff// é 😀\r\nif (a) {\r\n\ta.inline(§) // `\r\n}\r\n'],
  ['a.ts', 'const a = <T>b\nclass A { constructor(@c d: 1) {} }\nf(() => {\n    a\n        .inline(§)\n})\n'],
  [
    'a.tsx',
    "a.inline('x'); expect(<a b='`'>'.inline()</a>).toMatchInlineGolden(({ c: /`/ }), §,); b?.inline(`\n  y\n`)",
  ],
  ['a.jsx', "#!/usr/bin/env node\nawait expect(<></>).rejects['toMatchInlineGolden'](\n  // c\n  §\n)"],
]
const OLD = ['``', "'old'", '`old`', '`\n\t\told\n\t`', 'String.raw`\n   \\old\n `', 'String.raw`x`']

test('any text, in any source, passes once recorded, and nothing else changes', () => {
  fc.assert(
    fc.property(
      text,
      fc.constantFrom(...SOURCES),
      fc.option(fc.constantFrom(...OLD)),
      fc.boolean(),
      (output, [file, template], old, exact) => {
        const [head, tail] = template.split('§')
        const eol = head.includes('\r') ? '\r\n' : '\n'
        const source = old ? head + old.replaceAll('\n', eol) + tail : (head + tail).replace(', ,', ',')
        const after = put(source, record(output, { exact }), file, Number(file === 'a.tsx'))
        // A new literal goes right before the bracket.
        const [start, end] = !old && file === 'a.jsx' ? [`${head}\n`, ')'] : [head, tail]
        expect([after.slice(0, start.length), after.slice(after.length - end.length)]).toEqual([start, end])

        const code = Buffer.from(after.slice(start.length, after.length - end.length)).toString()
        expect(code.replaceAll(eol, '')).not.toMatch(/[\r\n]/)
        expect(compare(evaluated(code), output, { exact }).pass).toBe(true)
        for (const changed of [` ${output}`, `${output}x`])
          expect(compare(evaluated(code), changed, { exact }).pass).toBe(false)
      },
    ),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 3000) },
  )
})

test.each([
  ['one line stays in the call', 'a.inline()', 'x\n', 'a.inline(`x`)'],
  ['an empty golden is an empty literal', 'a.inline()', '', 'a.inline(``)'],
  [
    "the file's indentation",
    'if (a) {\n    a.inline()\n}',
    'x\n\n y\n',
    'if (a) {\n    a.inline(`\n        x\n\n         y\n    `)\n}',
  ],
  ["the literal's indentation", 'a.inline(`\n\t\told\n\t`)', 'x\n', 'a.inline(`\n\t\tx\n\t`)'],
  ['indentation of its own', 'a.inline()', ' x\n y\n', 'a.inline(`\n  << # margin >>\n   x\n   y\n`)'],
  ['brackets and casts stay', "a.inline(<string>('y' as const))", 'x\n', 'a.inline(<string>(`x` as const))'],
  ['String.raw stays', 'a.inline(String.raw`x`)', 'C:\\a\n', 'a.inline(String.raw`C:\\a`)'],
  ['String.raw cannot end in a backslash', 'a.inline(String.raw`x`)', 'C:\\\n', 'a.inline(`C:\\\\`)'],
])('%s', (_, source, golden, after) => {
  expect(put(source, golden, 'a.ts')).toBe(after)
})

test.each([
  [
    'a.js',
    "import a from './a.json' assert { type: 'json' }\nimport b from './b.json' with { type: 'json' }\n§",
  ],
  ['a.cjs', 'if (!module.parent) return\n§'],
  ['a.js', 'await using a = b\nconst c = [1n, /(?<x>[\\p{L}--a])/v, "\\ud800", <p>é😀</p>]\n§'],
  ['a.ts', '@a export class A { @b accessor c = 1; constructor(@d private e = §) {} }'],
  ['a.mts', 'export @a class A {}\nnamespace B { export enum C { d = <number>1 }; § }'],
  ['a.tsx', 'const a = <T,>(b: T) => <p>{§}</p>'],
])('%s is parsed: %j', (file, template) => {
  const source = (literal) =>
    template.replace('§', `a?.b!.inline(${literal})`.replace('!', file.includes('ts') ? '!' : ''))
  expect(put(source(''), 'x\n', file)).toBe(source('`x`'))
})

test('Prettier and Biome leave a golden meaning the same', async () => {
  const goldens = fc.sample(text, { seed: 2, numRuns: 100 }).map((output) => record(output, { exact: true }))
  const before = `if (a) { if (b) {\n${goldens.map(() => '\texpect(a).toMatchInlineGolden({ exact: true });').join('\n')}}}`
  const source = rewrite(callsIn(before, 'a.ts'), new Map(goldens.entries()), 'a.ts')
  const formatted = [
    await format(source, { parser: 'typescript', printWidth: 30, endOfLine: 'crlf' }),
    execFileSync(
      process.execPath,
      ['node_modules/@biomejs/biome/bin/biome', 'format', '--stdin-file-path=src/a.ts'],
      {
        input: source,
      },
    ).toString(),
  ]
  for (const code of formatted) {
    expect(code).not.toBe(source)
    expect(callsIn(code, 'a.ts').calls.map(({ literal }) => goldenIn(literal.value).text)).toEqual(goldens)
  }
})

function find(source, { root = '.', file = 'a.js', line = 1, column = 3, ...rest }) {
  const address = { kind: 'inline-golden', root, file, line, column }
  const running = {
    address,
    method: 'inline',
    hasOptions: false,
    stored: 'x\n',
    original: () => ({ source }),
    ...rest,
  }
  return { ...address, call: findLiteral(running, 'a.js').call }
}

test.each([
  ['a.inline(golden)', {}, 'not a literal'],
  ['a.inline(golden)', { stored: undefined }, 'as in a wrapper'],
  ['a.inline(...rest)', { stored: undefined }, 'as in a wrapper'],
  ["a.inline('x' + '')", {}, 'not a literal'],
  ['a.inline(dedent`x`)', {}, 'not a literal'],
  [`a.inline(\`$\{x}\`)`, {}, 'which an update would lose'],
  ["a.inline('y')", {}, 'has changed since the test ran'],
  ["a.other('x'); b.inline('x')", {}, 'was not found here'],
  ["a;\nb.inline('x')", { column: 6 }, 'was not found here'],
  ["a.inline('x')", { file: '../node_modules/b/a.js' }, 'in node_modules'],
  ["a.inline('x') // \u2028", {}, 'its lines cannot be counted'],
  ["a.inline('x') }", {}, 'cannot parse this file'],
])('%s is refused', (source, call, says) => {
  expect(() => find(source, call)).toThrow(new RegExp(`^a.js:1: .*${says}`))
})

test('a file is written once, with its mode, unless it has changed', ({ tmpDir }) => {
  needs('POSIX paths, links and modes')
  const path = join(tmpDir, 'a.js')
  const source = "a.inline('x')\nb.inline('x')\n"
  const writes = [1, 2].map((line) => ({
    address: find(source, { root: tmpDir, line }),
    before: 'x\n',
    after: `${line}\n`,
  }))
  for (const [changed, says] of [
    [`// new\n${source}`, 'the file has changed'],
    [source.replaceAll('x', 'by hand'), 'the golden has changed'],
    [`${source}// \xe9`, 'not UTF-8'],
  ]) {
    writeFileSync(path, changed, 'latin1')
    expect([...apply(writes).values()].map(({ message }) => message)).toEqual(
      writes.map(() => expect.stringContaining(says)),
    )
    expect(readFileSync(path, 'latin1')).toBe(changed)
  }

  writeFileSync(path, source)
  writeFileSync(`${path}.map`, '{}')
  expect([...apply(writes).values()].map(({ message }) => message)).toEqual(
    writes.map(() => expect.stringContaining('ran from a build')),
  )
  rmSync(`${path}.map`)

  chmodSync(path, 0o751)
  const saved = []
  expect(apply(writes, { beforeSaving: (_, content) => saved.push(content) }).size).toBe(0)
  expect([saved, statSync(path).mode & 0o777]).toEqual([['a.inline(`1`)\nb.inline(`2`)\n'], 0o751])
  expect(readFileSync(path, 'utf8')).toBe(saved[0])
})

test.each([
  ['a hint stays', "a.toMatchInlineSnapshot('x', 'hint')", "a.toMatchInlineSnapshot(`y`, 'hint')"],
  [
    'also after matchers',
    "a.toMatchInlineSnapshot({ b: '}' }, `x`, 'hint')",
    "a.toMatchInlineSnapshot({ b: '}' }, `y`, 'hint')",
  ],
  [
    'a comment stays',
    'a.toMatchInlineSnapshot(b, /* why */ `x`)',
    'a.toMatchInlineSnapshot(b, /* why */ `y`)',
  ],
  [
    'the old text ends in a backslash',
    'a.toMatchInlineSnapshot(`x\\\\`); `z`',
    'a.toMatchInlineSnapshot(`y`); `z`',
  ],
  ['a custom matcher', 'a.toMatchShortInlineSnapshot()', 'a.toMatchShortInlineSnapshot(`y`)'],
])('in an inline snapshot, %s', (_, source, after) => {
  expect(put(source, 'y')).toBe(after)
})
