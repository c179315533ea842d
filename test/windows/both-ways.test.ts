// What is recorded on one system passes on the other, and fails there when the program changes.
import { expect, test } from 'vitest'
import { checkout, config, passes } from './checkout.js'

const BUILD = `import { mkdirSync, writeFileSync } from 'node:fs'
  import { EOL } from 'node:os'
  import { join, resolve } from 'node:path'
  mkdirSync(join('dist', 'assets'), { recursive: true })
  writeFileSync(join('dist', 'a.js'), 'export {}' + EOL)
  process.stdout.write(process.env.WORD + ' ' + resolve('dist', 'a.js') + EOL)
  console.error('warning: café')
  process.exitCode = 2`
// Under Wine, Node cannot connect to a port, so this one serves its stdin.
const SERVE = `console.log('up as ' + process.pid)
  process.stdin.on('data', (line) => console.log(process.env.WORD + ' for ' + String(line).trim()))`
const TESTS = `import { EOL } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, readTree, test, writeTree } from 'vitest-golden'
const { WORD = 'one' } = process.env
const env = { WORD }

test('streams', ({ expectedOut, expectedErr }) => {
  process.stdout.write(WORD + EOL + '✔ café' + EOL)
  console.error('warning')
})
test('paths', ({ expectedOut, tmpDir }) => {
  const path = join(tmpDir, 'dist', 'a.js')
  console.log(WORD, path, JSON.stringify({ path }), pathToFileURL(path).href, import.meta.filename)
})
test('inline', ({ tmpDir }) => {
  expect(WORD + EOL + join(tmpDir, 'a.js')).toMatchInlineGolden()
})
test('snapshots', ({ tmpDir }) => {
  expect({ WORD, path: join(tmpDir, 'a.js') }).toMatchSnapshot()
  expect(WORD + ' ' + import.meta.filename).toMatchInlineSnapshot()
})
test('tree', async ({ tmpDir }) => {
  await writeTree(tmpDir, { 'b/c.txt': WORD + '\\n', empty: {}, 'logo.png': Uint8Array.of(0, 1) })
  expect(await readTree(tmpDir)).toMatchGolden()
})
test('run', async ({ transcript, tmpDir }) => {
  await transcript.run('build', ['two words'], { env })
  await transcript.run('node', ['-e', 'process.stdin.pipe(process.stdout)'], { input: 'in\\n', streams: 'merged' })
  await transcript.tree('dist')
})
test('start', async ({ transcript }) => {
  transcript.mutable('int')
  const server = transcript.start('serve', [], { env })
  await server.answer('up', 'a\\n')
  const [reply] = await server.waitFor(/.* for a/)
  transcript.note('it said ' + reply)
  await server.stop('SIGINT')
})
`
const PROJECT = {
  'package.json': '{ "type": "module", "bin": { "build": "build.js", "serve": "serve.js" } }',
  'vitest.config.js': config('strict: true, snapshots: true, failOnOrphans: true'),
  'build.js': BUILD,
  'serve.js': SERVE,
  'test/a.test.js': TESTS,
}
const WAYS = [
  ['linux', 'windows'],
  ['windows', 'linux'],
]
const filesOf = (app) =>
  Object.fromEntries(
    ['__golden__', 'test'].flatMap((dir) =>
      app
        .list(dir)
        .filter((name) => /\.(?:out|err|transcript|snap)$|^a\.test\.js$/.test(name))
        .map((name) => [name, app.read(`${dir}/${name}`)]),
    ),
  )

test('both systems record the same bytes, and each checks those of the other', async () => {
  const recorded = []
  for (const [from, to] of WAYS) {
    const app = checkout(from, PROJECT)
    passes(await app.vitest(['-u']))
    recorded.push(filesOf(app))
    const other = app.copyTo(to)
    expect(passes(await other.vitest([], { CI: 'true' }))).toMatch(/Tests +7 passed/)
    expect((await other.vitest([], { WORD: 'two' })).all).toMatch(/Tests +7 failed/)
  }
  expect(Object.keys(recorded[0])).toHaveLength(8)
  expect(recorded[1]).toEqual(recorded[0])
})

test.for(WAYS)('a golden is learnt on %s, and a change accepted on %s', async ([from, to]) => {
  const golden = '__golden__/a.test.js/job.out'
  const app = checkout(from, {
    'vitest.config.js': config('snapshots: true'),
    'a.test.js': `import { join } from 'node:path'
      import { expect, test } from 'vitest-golden'
      test('job', ({ expectedOut, tmpDir }) => {
        console.log(process.env.WORD ?? 'one', 'job', crypto.randomUUID(), 'in', join(tmpDir, 'a.js'))
        expect(crypto.randomUUID()).toMatchSnapshot()
      })`,
  })
  passes(await app.cli(['learn', '--runs', '2']))
  expect(app.read(golden)).toBe('one job << :uuid >> in << tmpDir >>/a.js\n')

  const other = app.copyTo(to)
  other.write(golden, app.read(golden).replace('\n', '\r\n'))
  expect((await other.vitest([], { WORD: 'two' })).exitCode).toBe(1)
  passes(await other.cli(['accept']))
  expect(other.read(golden)).toBe('two job << :uuid >> in << tmpDir >>/a.js\r\n')
  passes(await other.copyTo(from).vitest([], { WORD: 'two' }))
})
