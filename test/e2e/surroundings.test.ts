// The package beside other tests, and beside the rest of Vitest.
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { config, project } from './project.js'

const file = (body) => `import { expect, test } from 'vitest-golden'\n${body}`
const prints = (title, text = title) => `test('${title}', ({ expectedOut }) => console.log('${text}'))\n`
const DIR = '__golden__/a.test.js'

test.for(['forks', 'vmThreads', 'forks --no-isolate --no-file-parallelism'])(
  'promises are as usual in %s',
  async (pool) => {
    const equal = 'expect([Promise.resolve(1)]).toStrictEqual([Promise.resolve(1)])'
    const untouched = `test('untouched', async () => {
    ${equal}
    expect(Reflect.ownKeys(Promise.resolve())).toEqual([])
    expect(Object.hasOwn(process.stdout, 'end')).toBe(false)
  })`
    const app = project({
      'vitest.config.js': config({}, ''),
      'plain.test.js': `import { expect, test } from 'vitest'\nconst show = ({ logs }) => logs\n${untouched}`,
      'golden.test.js': file(`${untouched}\ntest('a', ({ golden, tmpDir }) => expect('a').toMatchGolden())`),
      'a.test.js': file(`
      import { readFile } from 'node:fs/promises'
      test('captured', async ({ capture, logs }) => {
        logs.during(() => console.log(Promise.resolve(1), readFile(import.meta.filename)))
        expect(capture.read().out).toBe('Promise { 1 } Promise { <pending> }\\n')
        ${equal}
        expect({ p: Promise.resolve() }).toMatchInlineSnapshot(\`
          {
            "p": Promise {},
          }
        \`)
      })`),
    })
    const { all, passed } = await app.run([...`--pool ${pool}`.split(' '), '-u'])
    expect(passed, all).toBe(4)
  },
)

test('a file without goldens loads next to nothing, and a browser project nothing', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    // The inspector lists every script that has been loaded, by import or by require.
    'a.test.js': `
      import { Session } from 'node:inspector'
      import { expect, test } from 'vitest'
      const hasEngine = () => {
        const [session, sources] = [new Session(), []]
        session.connect()
        session.on('Debugger.scriptParsed', ({ params: { url, scriptId } }) => {
          if (url.includes('/vitest-golden/dist/'))
            session.post('Debugger.getScriptSource', { scriptId }, (_, { scriptSource }) => sources.push(scriptSource))
        })
        session.post('Debugger.enable')
        session.disconnect()
        return sources.some((source) => source.includes('function findMatch('))
      }
      test('a', () => {
        expect(hasEngine()).toBe(false)
        expect('a').toMatchInlineGolden('a')
        expect(hasEngine()).toBe(true)
      })`,
    'browser.js': `
      import { golden } from 'vitest-golden/plugin'
      const config = Object.freeze({ browser: { enabled: true }, setupFiles: Object.freeze([]) })
      golden().configureVitest({ vitest: { config: {} }, project: Object.freeze({ config }) })`,
  })
  expect(await app.run()).toMatchObject({ failed: {}, passed: 1 })
  expect(await app.node(['browser.js'])).toMatchObject({ exitCode: 0 })
})

test('a mismatch reaches an editor, the json reporter and GitHub, and the terminal once', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'editor.js': `export default class { onTestCaseResult(test) { console.log('SIDES', JSON.stringify(test.result().errors.map(({ actual, expected }) => [expected, actual]))) } }`,
    'a.test.js': file(`${prints('a', 'took 5ms\\ntotal: 0')}
      test('b', ({ capture, logs }) => { console.log('context'); expect('took 5ms\\ntotal: 0').toMatchGolden() })`),
    ...Object.fromEntries(
      ['a', 'b'].map((name) => [`${DIR}/${name}.out`, 'took << :duration >>\ntotal: 1\n']),
    ),
  })
  const { all, failed } = await app.run(['--reporter=./editor.js'])
  expect(all.match(/^SIDES .*/gm)).toEqual(
    Array(2).fill('SIDES [["took 5ms\\ntotal: 1","took 5ms\\ntotal: 0"]]'),
  )
  expect(all.match(/^[-+].*total: 1/gm)).toHaveLength(2)
  expect(failed.b).toMatch(/Captured stdout:\n {2}│ context/)
  expect(failed.b).toMatch(/Captured log:\n.*info {2}console {2}"context"/)
  expect((await app.vitest(['run', '--reporter=github-actions'])).stdout).toContain(
    `::error file=${app.root}/${DIR}/a.out,line=2,title=a.test.js > a::The output does not match`,
  )
})

test('a changed golden is related to its test, and --update=new writes only what is missing', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'named.config.js': config({}, "{ dir: 'expected', fileName: ({ title }) => title + '.txt' }"),
    'a.test.js': file(prints('a') + prints('old')),
    'b.test.js': file(prints('b')),
    [`${DIR}/old.out`]: 'stale\n',
  })
  expect(Object.keys((await app.run(['--update=new'], { env: { CI: 'true' } })).failed)).toEqual(['old'])
  expect(app.list()).toEqual(['a.test.js/a.out', 'a.test.js/old.out', 'b.test.js/b.out'])

  const git = (...args) =>
    execa('git', ['-c', 'user.name=Example', '-c', 'user.email=git@example.com', ...args], { cwd: app.root })
  for (const args of ['init', 'add .', 'commit --no-gpg-sign --message All']) await git(...args.split(' '))
  app.write(`${DIR}/old.out`, 'old\n')
  expect((await app.run(['--changed'])).tests.map(({ title }) => title)).toEqual(['a', 'old'])
  expect((await app.vitest(['related', '__golden__/b.test.js/b.out', '--run'])).all).toMatch(
    /Tests +1 passed/,
  )
  expect((await app.vitest(['related', 'expected/b.txt', '--run', '-c', 'named.config.js'])).all).toMatch(
    /Tests +3 failed/,
  )
})

test('a golden that Vitest would run is refused', async () => {
  const app = project({
    'a.test.js': file("test('a', ({ golden }) => void golden('demo.spec.ts').match('x'))"),
  })
  expect((await app.run(['-u'])).failed.a).toContain('would take this golden for a test file')
  expect(app.list()).toEqual([])
})

test('VITEST_GOLDEN_TEE, a long TMPDIR, and a Node that cannot require ES modules', async () => {
  const app = project({
    'vitest.config.js': config({}, '{ fileName: ({ defaultName }) => defaultName }'),
    'a.test.js': file(`
      test('a', ({ expectedOut }) => { expectedOut.options({ normalize: 'html', color: true }); process.stdout.write(Buffer.from('<p>seen</p>')) })`),
  })
  const TMPDIR = join(app.root, 't'.repeat(120))
  mkdirSync(TMPDIR)
  const env = { TMPDIR, VITEST_GOLDEN_TEE: '1' }
  expect(await app.run(['-u'], { env })).toMatchObject({
    exitCode: 0,
    all: expect.stringContaining('<p>seen</p>'),
  })
  app.write(
    'core.js',
    "import { compare } from 'vitest-golden/core'\nconsole.log(compare('a', '<p>', { normalize: 'html', color: true }).report)",
  )
  expect((await app.node(['core.js'], { nodeOptions: ['--no-experimental-require-module'] })).all).toContain(
    '\x1b[32m+',
  )
})

test.for([
  '{ capture, task: { name } }',
  '{ capture: { read }, capture }',
  '{ /* a (note) */ capture, options = {} }',
])('a file that asks for %s keeps its tests apart', async (parameter) => {
  const app = project({
    'a.test.js': file(`for (const word of 'ab') test.concurrent(word, async (${parameter}) => {
        await new Promise((resolve) => setTimeout(resolve, 5))
        console.log(word)
        expect(capture.read().out).toBe(word + '\\n')
      })`),
  })
  expect(await app.run()).toMatchObject({ failed: {}, passed: 2 })
})

test('a comment among the fixtures does not let in the late output of the test before', async () => {
  const app = project({
    'a.test.js': file(`test('a', () => void setTimeout(() => console.log('late'), 20))
      test('b', async ({ capture /* 1) stdout */ }) => {
        await new Promise((resolve) => setTimeout(resolve, 100))
        expect(capture.read().out).toBe('')
      })`),
  })
  expect(await app.run()).toMatchObject({ failed: {}, passed: 2 })
})

test('under strict, a test that prints only to stderr is recorded', async () => {
  const app = project({
    'vitest.config.js': config({}, '{ strict: true }'),
    'a.test.js': file(`test('a', ({ expectedOut, expectedErr }) => console.error('no'))
      test('silent', ({ expectedOut, expectedErr }) => {})`),
  })
  expect((await app.run(['-u'])).failed).toEqual({ silent: expect.stringContaining('nothing was captured') })
  expect(app.list().map((name) => app.read(`__golden__/${name}`))).toEqual(['no\n', ''])
})

test('--no-color reaches the report', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'a.test.js': file("test('a', ({ expectedOut }) => console.log('the count is one'))"),
    [`${DIR}/a.out`]: 'the count is two\n',
  })
  const env = { NO_COLOR: '', FORCE_COLOR: '1' }
  expect((await app.vitest(['run'], { env })).all).toContain('\x1b[7m')
  expect((await app.vitest(['run', '--no-color'], { env })).all).not.toContain('\x1b[7m')
})
