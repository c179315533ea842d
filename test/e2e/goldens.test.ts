import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, project } from './project.js'

const file = (body) => `
  import { setTimeout as sleep } from 'node:timers/promises'
  import { describe, expect, test } from 'vitest-golden'
  ${body}`
const DIR = '__golden__/test/a.test.js'
const CI = { env: { CI: 'true' } }

test('missing fails, update records, CI passes, a change fails, a second update writes nothing', async () => {
  const app = project({
    'test/a.test.js': file(`
      describe('build', () => {
        test('into a temp dir', ({ expectedOut, tmpDir }) => {
          console.log('writing ' + tmpDir + '/index.js from ' + process.cwd())
          console.log((process.env.VERB ?? 'done') + ' in ' + Math.ceil(Math.random() * 99) + 'ms')
          expectedOut.mutable('duration').match()
        })
      })`),
  })
  const golden = `${DIR}/build/into-a-temp-dir.out`

  const missing = await app.vitest(['run'])
  expect(missing.exitCode).toBe(1)
  expect(missing.all).toContain(`The golden ${golden} is missing.`)
  expect(missing.all).toContain('To record it: npx vitest run test/a.test.js -u')
  expect(app.exists('__golden__')).toBe(false)

  const recorded = await app.vitest(['run', '--update'])
  expect(recorded).toMatchObject({ exitCode: 0, all: expect.stringMatching(/Snapshots +1 written/) })
  expect(app.read(golden)).toBe('writing << tmpDir >>/index.js from << rootDir >>\ndone in << :duration >>\n')
  const stamps = app.stamps()

  const checked = await app.vitest(['run'], CI)
  expect(checked.exitCode).toBe(0)
  expect(checked.all).not.toContain('writing')

  const changed = await app.vitest(['run'], { env: { VERB: 'failed' } })
  expect(changed.exitCode).toBe(1)
  expect(changed.all).toMatch(/^- 2 +\| done in << :duration >>\n.*\n\+ +2 \| failed in \d+ms$/m)
  expect(changed.all).toContain('test/a.test.js:9:')
  expect(changed.all).not.toMatch(/\x1b|Captured stdout/)

  expect((await app.vitest(['run', '-u'])).exitCode).toBe(0)
  expect(app.stamps()).toEqual(stamps)
})

test.for(['forks', 'threads', 'vmForks', 'vmThreads', 'forks --no-isolate'])(
  'every fixture and matcher in %s',
  async (pool) => {
    const app = project({
      'test/own.js': `
      import { test as base } from 'vitest'
      import { fixtures } from 'vitest-golden'
      export const test = base.extend(fixtures).extend({ word: 'mine' })`,
      'test/b.test.js': `
      import { test } from './own.js'
      test('own', ({ expectedOut, word }) => console.log(word))`,
      'test/a.test.js': file(`
      test('only prints', ({ expectedOut, expectedErr }) => {
        console.log({ a: 1 })
        process.stderr.write('err\\0')
      })
      test('silent', ({ expectedOut }) => {})
      test('more files', ({ golden, expectedOut }) => {
        expect.assertions(5)
        golden('page.html').options({ normalize: 'html' })
        golden('page.html').match('<p b a>hi</p>')
        golden('data.yaml').options({ normalize: 'yaml' }).match({ b: [1n], a: null })
        golden('logo.bin').match(Uint8Array.of(0xff, 0, 13, 10))
        expect('text').toMatchGolden('notes.txt')
        expect('here').toMatchGolden(expectedOut.suffix('v1.2'))
      })
      test.each(['x', 'y'])('each %s', (word) => expect(word).toMatchGolden())
      test('by hand', ({ expectedOut }) => {
        console.log('ADA 8f2')
        expect(expectedOut.vars({ name: 'ada' }).match().captures).toEqual({ job: '8f2' })
        expect(expectedOut.content).toContain('upper')
        expect(expectedOut.path).toMatch(/by-hand\\.out$/)
        expect(expectedOut.updating).toBe(!process.env.CI)
      })
      describe.concurrent('side by side', () => {
        test('A', async ({ expectedOut }) => { await sleep(30); console.log('a') })
        test('B', async ({ expectedOut }) => { console.log('b'); await sleep(60) })
        test.each([20, 1])('each %i', async (ms) => { await sleep(ms); expect('after ' + ms).toMatchGolden() })
      })
      test('starts a timer', ({ expectedOut }) => void setTimeout(() => console.log('late'), 10))
      test('waits', async ({ expectedOut }) => { await sleep(50); console.log('own') })`),
      [`${DIR}/by-hand.out`]: '<< name | upper >> << job:hex >>\n',
    })
    const args = `--pool ${pool}`.split(' ')
    expect(await app.run([...args, '-u'])).toMatchObject({ exitCode: 0, failed: {} })
    expect(
      Object.fromEntries(
        app.list(DIR).map((name) => [name, readFileSync(join(app.root, DIR, name), 'latin1')]),
      ),
    ).toEqual({
      'only-prints.out': '{ a: 1 }\n',
      'only-prints.err': 'err<< "\\u0000" >>\n',
      'silent.out': '',
      'more-files.page.html': '<p a="" b="">\n  hi\n</p>\n',
      'more-files.data.yaml': 'a: null\nb:\n  - 1\n',
      'more-files.logo.bin': '\xff\0\r\n',
      'more-files.notes.txt': 'text\n',
      'more-files@v1.2.out': 'here\n',
      'each-x.out': 'x\n',
      'each-y.out': 'y\n',
      'by-hand.out': '<< name | upper >> << job:hex >>\n',
      'side-by-side/A.out': 'a\n',
      'side-by-side/B.out': 'b\n',
      'side-by-side/each-20.out': 'after 20\n',
      'side-by-side/each-1.out': 'after 1\n',
      'starts-a-timer.out': '',
      'waits.out': 'own\n',
    })
    expect(app.read('__golden__/test/b.test.js/own.out')).toBe('mine\n')
    expect(await app.run(args, CI)).toMatchObject({ exitCode: 0, passed: 13 })

    app.write(`${DIR}/each-x.out`, 'other\n')
    app.write(`${DIR}/more-files.logo.bin`, Uint8Array.of(0xff, 0, 10))
    const { failed } = await app.run(args, { env: { CI: 'true', NO_COLOR: undefined, FORCE_COLOR: '1' } })
    expect(failed).toEqual({
      'each x': expect.stringContaining('\x1b[31m- 1   | other'),
      'more files': expect.stringContaining('first differ at offset 2'),
    })
  },
)

test('what must not pass or record, does not', async () => {
  const goldens = {
    [`${DIR}/undefined.out`]: 'a\n<< nope >>\n',
    [`${DIR}/legacy.out`]: Buffer.from('caf\xe9\n', 'latin1'),
    [`${DIR}/edit-throws.out`]: 'a\n',
    [`${DIR}/refused.out`]: '<< @refused >> bad\n',
    [`${DIR}/bytes-over-tags.out`]: '<< :int >>\n',
    [`${DIR}/twin.out`]: 'by hand\n',
    [`${DIR}/blocked`]: 'a file where a directory should be',
  }
  const app = project({
    ...goldens,
    'test/a.test.js': file(`
      test('undefined', ({ expectedOut }) => console.log('b'))
      test('legacy', ({ expectedOut }) => console.log('café'))
      test('edit throws', ({ expectedOut }) => void expectedOut.edit(() => { throw new Error('boom') }))
      test('refused', ({ expectedOut }) => console.log('bad'))
      test('bytes over tags', ({ expectedOut }) => void expectedOut.match(Uint8Array.of(0xff)))
      describe('blocked', () => test('unwritable', ({ expectedOut }) => console.log('x')))
      test('twin', ({ expectedOut }) => console.log('one'))
      test('twin', ({ expectedOut }) => console.log('two'))
      test('throws', ({ expectedOut }) => { console.log('x'); throw new Error('early') })
      test('soft', ({ expectedOut }) => { expect.soft(1).toBe(2); expectedOut.match('x') })
      test.fails('meant to fail', ({ expectedOut }) => void expectedOut.match('x'))
      test('skips itself', ({ expectedOut, skip }) => skip())
      test('polls', () => expect.poll(() => 'x', { timeout: 50 }).toMatchGolden())
      test('negated', () => expect('x').not.toMatchGolden())
      test('undefined output', ({ expectedOut }) => void expectedOut.options({ normalize: 'html' }).match(undefined))
      test('no stream', ({ golden }) => void golden('a.txt').match())
      test('escapes', ({ expectedOut }) => void expectedOut.options({ fileName: () => '../x.out' }))
      test('bad option', ({ expectedOut }) => void expectedOut.options({ exakt: true }))
      test('too large', ({ expectedOut }) => void expectedOut.options({ maxBytes: 3 }).match('four'))
      test('twice', ({ expectedOut }) => { expectedOut.match('a'); expectedOut.match('a'); expectedOut.match('b') })`),
  })
  const { failed, tests } = await app.run(['-u'])
  const says = (text) => expect.stringContaining(text)
  expect(failed).toEqual({
    undefined: says(`${DIR}/undefined.out:2: << nope >>: "nope" is undefined`),
    legacy: says(`${DIR}/legacy.out:1: byte 0xe9 is not valid UTF-8`),
    'edit throws': says(`${DIR}/edit-throws.out: edit callback 1 threw: boom`),
    refused: says(`${DIR}/refused.out:1: cannot update`),
    'bytes over tags': says("would lose the golden's tags"),
    unwritable: says(`${DIR}/blocked/unwritable.out: cannot read the file`),
    twin: says('two tests have the same title'),
    throws: says('early'),
    soft: says('expected 1 to be 2'),
    polls: says('expect.poll cannot record'),
    negated: says('would pass for any wrong or missing golden'),
    'undefined output': says('must be a string or bytes'),
    'no stream': says('captures no stream'),
    escapes: says('outside the golden directory'),
    'bad option': says('unknown option "exakt"'),
    'too large': says('maxBytes'),
    twice: says('golden(name)'),
  })
  expect(tests.filter(({ title }) => title === 'twin').map(({ status }) => status)).toEqual([
    'failed',
    'failed',
  ])
  expect(app.list(DIR).map((name) => `${DIR}/${name}`)).toEqual(
    [...Object.keys(goldens), `${DIR}/twice.out`].sort(),
  )
  for (const [name, content] of Object.entries(goldens))
    expect(readFileSync(join(app.root, name))).toEqual(Buffer.from(content))
})

test('checks without update: retry, both streams, recordMissing, huge output', async () => {
  const app = project({
    [`${DIR}/retried.out`]: '1\n',
    [`${DIR}/flaky.out`]: '3\n',
    [`${DIR}/polls.out`]: '3\n',
    [`${DIR}/huge.out`]: 'old\n'.repeat(50_000),
    'test/a.test.js': file(`
      let attempts = 0, polls = 0
      test('retried', { retry: 2 }, ({ expectedOut }) => { console.log(2); expectedOut.match() })
      test('flaky', { retry: 2 }, ({ expectedOut }) => console.log(String(++attempts)))
      test('polls', () => expect.poll(() => String(++polls), { interval: 1 }).toMatchGolden())
      test('both', ({ expectedOut, expectedErr }) => {})
      test('new', ({ expectedOut }) => void expectedOut.options({ recordMissing: true }).match('x'))
      test('huge', ({ expectedOut }) => console.log('new\\n'.repeat(50_000)))`),
  })
  const { tests, failed, all } = await app.run([], CI)
  expect(Object.keys(failed)).toEqual(['retried', 'both', 'new', 'huge'])
  expect(tests[0].failureMessages).toEqual(
    Array(3).fill(expect.stringContaining(`does not match ${DIR}/retried.out`)),
  )
  expect(tests[3].failureMessages).toHaveLength(2)
  expect(all.split('\n').length).toBeLessThan(300)
  expect(app.read(/Full output: (.*)/.exec(failed.huge)[1])).toBe(`${'new\n'.repeat(50_000)}\n`)

  expect(Object.keys((await app.run()).failed)).toEqual(['retried', 'both', 'huge'])
  expect(app.read(`${DIR}/new.out`)).toBe('x\n')
})

test('awkward titles get distinct files, whatever the filter or order', async () => {
  const titles = ['flag -v', 'flag -V', 'a<b', 'a>b', 'CON', '../x', 'x'.repeat(300), `${'x'.repeat(299)}y`]
  const body = (list) =>
    file(`for (const title of ${JSON.stringify(list)}) test(title, ({ expectedOut }) => console.log(title))`)
  const app = project({
    'vitest.config.js': config({}, ''),
    'test/a.test.js': body(['flag -v']),
    [`${DIR}/flag-v.out`]: '<< # by hand >>\nflag -v\n',
  })
  app.write('test/a.test.js', body(titles))
  expect(await app.run(['-u'])).toMatchObject({ exitCode: 0, passed: 8 })
  expect(app.list()).toHaveLength(8)
  expect(new Set(app.list(DIR).map((name) => name.toLowerCase())).size).toBe(8)
  expect(app.list(DIR).filter((name) => app.read(`${DIR}/${name}`).includes('by hand'))).toEqual([
    expect.stringMatching(/^flag-v--/),
  ])

  app.write('test/a.test.js', body(titles.toReversed()))
  expect(await app.run(['-t', 'flag -V|a>b'], CI)).toMatchObject({ exitCode: 0, passed: 2 })
})

test('goldens as people save them, in awkward folders, with a linked temp directory', async () => {
  needs('POSIX paths, links and modes')
  const folder = 'my tests/日本 é'
  const text = 'café\n  << tmpDir >> << tmpDir >>\n'
  const saved = {
    bom: `\ufeff${text}`,
    utf16: Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    padded: `${text.replaceAll('\n', '  \n')}\n\n`,
    trimmed: text.trimEnd(),
    nfd: text.normalize('NFD'),
  }
  const app = project({
    ...Object.fromEntries(
      Object.entries(saved).map(([name, content]) => [
        `__golden__/${folder}/a.test.js/${name}.out`.normalize('NFD'),
        content,
      ]),
    ),
    [`${folder}/a.test.js`]: file(`
      import { existsSync, realpathSync } from 'node:fs'
      const used = []
      test.for(${JSON.stringify(Object.keys(saved))})('%s', (_, { expectedOut, tmpDir }) => {
        expect(realpathSync(tmpDir)).not.toBe(tmpDir)
        expect(used.filter(existsSync)).toEqual([])
        used.push(tmpDir)
        console.log('café\\n  ' + tmpDir + ' ' + realpathSync(tmpDir))
      })`),
  })
  mkdirSync(join(app.root, 'real tmp'))
  symlinkSync(join(app.root, 'real tmp'), join(app.root, 'tmp'))
  const stamps = app.stamps()
  expect(await app.run(['-u'], { env: { TMPDIR: join(app.root, 'tmp') } })).toMatchObject({
    exitCode: 0,
    passed: 5,
  })
  expect(app.stamps()).toEqual(stamps)
})

test('spies on fs do not reach the goldens, and the last check shows no frames of ours', async () => {
  const app = project({
    'test/a.test.js': file(`
      import fs from 'node:fs'
      import { afterEach, vi } from 'vitest'
      afterEach(() => vi.restoreAllMocks())
      test('spied', ({ expectedOut }) => {
        for (const name of ['readFileSync', 'writeFileSync', 'mkdirSync']) vi.spyOn(fs, name).mockReturnValue('x')
        expectedOut.match('hi')
        expect(fs.readFileSync('anything')).toBe('x')
      })
      test('prints', ({ expectedOut }) => console.log(Math.random()))`),
  })
  expect(await app.run(['-u'])).toMatchObject({ failed: {}, passed: 2 })
  expect(app.read(`${DIR}/spied.out`)).toBe('hi\n')
  const { all, failed } = await app.run()
  expect(Object.keys(failed)).toEqual(['prints'])
  expect(all).not.toContain('vitest-golden/dist')
})
