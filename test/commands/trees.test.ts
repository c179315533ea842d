import { execFileSync } from 'node:child_process'
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest-golden'
import { compare, readTree, record, writeTree } from 'vitest-golden/core'
import { needs } from '../needs.js'
import { content, name } from './lookalikes.js'

test('a tree has every kind of entry, in a fixed order', async ({ tmpDir }) => {
  needs('POSIX paths, links and modes')
  await writeTree(tmpDir, {
    'b.js': 'no end',
    Z: '',
    '.env': 'A=1\n',
    assets: {},
    'bin/run': '#!/bin/sh\n',
    'logo.png': Uint8Array.of(0x89, 0x50, 0),
    '.git/HEAD': 'x',
    'lib/node_modules/x': 'x',
  })
  chmodSync(join(tmpDir, 'bin/run'), 0o755)
  symlinkSync('/', join(tmpDir, 'latest'))
  execFileSync('mkfifo', [join(tmpDir, 'queue')])
  expect(await readTree(tmpDir)).toMatchGolden()
})

test.for([
  [{ contents: false }, '-- a.js --\n-- sub/b.js --\n-- sub/c.map --\n'],
  [{ contents: '*.map' }, '-- a.js --\n-- sub/b.js --\n-- sub/c.map --\nc\n'],
  [{ contents: '!*.js', ignore: ['.git', 'a.*'] }, '-- sub/b.js --\n-- sub/c.map --\nc\n'],
  [{ ignore: ['.git', 'sub/**', '!sub/b.js'] }, '-- a.js --\na\n-- sub/b.js --\nb\n'],
  [{ ignore: 'sub/' }, '-- .git/d --\nd\n-- a.js --\na\n'],
  [{ ignore: ['.git', 'sub/*'] }, '-- a.js --\na\n-- sub/ --\n'],
])('options %j', async ([options, text], { tmpDir }) => {
  await writeTree(tmpDir, { 'a.js': 'a\n', sub: { 'b.js': 'b\n', 'c.map': 'c\n' }, '.git/d': 'd\n' })
  expect(await readTree(tmpDir, options)).toBe(text)
})

test('a tree may be a single file', async ({ tmpDir, transcript }) => {
  await writeTree(tmpDir, { sub: { 'a.js': 'a\n', 'b.js': 'b\n' } })
  expect(await readTree(join(tmpDir, 'sub/a.js'))).toBe('-- a.js --\na\n')
  transcript.inline(`
    -- sub/b.js --
    b
  `)
  await transcript.tree('sub/b.js')
})

test.for([
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['a BOM', (text) => `\uFEFF${text}`],
  ['a space after each header', (text) => text.replaceAll('--\n', '-- \n')],
])('a text with %s gives the same tree', async ([, saved], { tmpDir }) => {
  const text = '-- a --\nx\n[no final newline]\n-- b/c --\ny\n'
  await writeTree(tmpDir, saved(text))
  expect(await readTree(tmpDir)).toBe(text)
})

test('a file that is no longer made fails the check, which names it first', async ({ tmpDir }) => {
  const long = (last) => `${'same\n'.repeat(20)}${last}\n`
  await writeTree(tmpDir, { old: { a: long(1), gone: 'x\n' }, new: { a: long(2), born: 'y\n' } })
  const golden = record(await readTree(join(tmpDir, 'old')))
  expect(compare(golden, await readTree(join(tmpDir, 'new'))).report).toMatchGolden()
})

const entry = fc.oneof(
  { weight: 4, arbitrary: fc.record({ text: content, executable: fc.boolean() }) },
  fc.record({ target: name }),
  fc.constant({ directory: true }),
)
/** Each leaf is a path and what is there. No leaf lies below another. */
const tree = fc
  .array(
    fc.tuple(
      fc.array(name, { minLength: 1, maxLength: 2 }).map((parts) => parts.join('/')),
      entry,
    ),
    { maxLength: 3 },
  )
  .map((leaves) =>
    leaves
      .filter(
        ([path], at) =>
          !leaves
            .slice(0, at)
            .some(([other]) => `${path}/`.startsWith(`${other}/`) || other.startsWith(`${path}/`)),
      )
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  )

function make(root, leaves) {
  for (const [name, { text, executable, target, directory }] of leaves) {
    const path = join(root, name)
    mkdirSync(directory ? path : dirname(path), { recursive: true })
    if (target) symlinkSync(target, path)
    else if (!directory) writeFileSync(path, text, { mode: executable ? 0o755 : 0o644 })
  }
  return root
}

test('different trees give different texts, and a text gives its tree back', async ({ tmpDir }) => {
  needs('POSIX paths, links and modes')
  const seen = new Map()
  await fc.assert(
    fc.asyncProperty(tree, async (leaves) => {
      const [first, second] = [make(mkdtempSync(join(tmpDir, 'a')), leaves), mkdtempSync(join(tmpDir, 'b'))]
      const text = await readTree(first)
      expect(seen.get(text) ?? leaves).toEqual(leaves)
      seen.set(text, leaves)

      await writeTree(second, text)
      expect(await readTree(second)).toBe(text)
      for (const [path, { text }] of leaves) {
        if (text !== undefined) expect(readFileSync(join(second, path), 'utf8')).toBe(text)
      }
    }),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 1500) },
  )
})

test('text in a test may be indented', async ({ tmpDir }) => {
  needs('POSIX paths, links and modes')
  await writeTree(
    tmpDir,
    `
    -- src/a.py --
    if a:
        b()
    -- run (executable) --
    `,
  )
  expect(await readTree(tmpDir)).toBe('-- run (executable) --\n-- src/a.py --\nif a:\n    b()\n')
})

test.for([
  [{ '../x': '' }, '"../x" is not inside the directory'],
  [{ 'a/../../x': '' }, 'is not inside the directory'],
  [{ 'out/x': '' }, 'leaves the directory through a link'],
  [{ dangling: '' }, 'leaves the directory through a link'],
  ['-- up -> .. --\n-- up/x --\n', 'leads through a link of the same tree'],
  ['-- a --\n-- a --\n', 'is there twice'],
  ['stray\n-- a --\n', 'text:1: "stray" belongs to no file'],
  ['-- a --\n-- b (3 bytes, sha256 00) --\n', 'text:2: the text does not hold what this entry is'],
  [{ a: 1 }, 'must have a string or bytes'],
])('writeTree refuses %j, and writes nothing', async ([files, says], { tmpDir }) => {
  needs('POSIX paths, links and modes')
  const dir = join(tmpDir, 'dir')
  mkdirSync(dir)
  symlinkSync(tmpDir, join(dir, 'out'))
  symlinkSync('../x', join(dir, 'dangling'))
  await expect(writeTree(dir, typeof files === 'string' ? files : { first: '', ...files })).rejects.toThrow(
    says,
  )
  expect([readdirSync(tmpDir), readdirSync(dir)]).toEqual([['dir'], ['dangling', 'out']])
})

test('writeTree refuses an absolute path', async ({ tmpDir }) => {
  await expect(writeTree(tmpDir, { [join(tmpDir, 'x')]: '' })).rejects.toThrow('Give a relative path')
  expect(existsSync(join(tmpDir, 'x'))).toBe(false)
})

test('readTree refuses what is missing, too large or misspelt', async ({ tmpDir }) => {
  await expect(readTree(join(tmpDir, 'nope'))).rejects.toThrow(/nope: there is no such directory/)
  await expect(readTree(tmpDir, { content: false })).rejects.toThrow(/"content".*contents/s)
  // A sparse file that no buffer could hold.
  writeFileSync(join(tmpDir, 'huge'), '')
  truncateSync(join(tmpDir, 'huge'), 2 ** 36)
  await expect(readTree(tmpDir)).rejects.toThrow(/huge: .*more than maxBytes/)
  expect(await readTree(tmpDir, { contents: false })).toBe('-- huge --\n')
})
