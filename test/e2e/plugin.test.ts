import { expect, test } from 'vitest'
import { config, project } from './project.js'

const file = (body) => `import { describe, expect, test } from 'vitest-golden'\n${body}`
const prints = (title, kind = 'test') => `${kind}('${title}', ({ expectedOut }) => console.log('${title}'))\n`

test.for(['forks', 'vmThreads'])('options, matchers and the summary in %s', async (pool) => {
  const app = project({
    'vitest.config.js': `
      import { basename } from 'node:path'
      import { golden } from 'vitest-golden/plugin'
      const extension = '.txt'
      export default {
        plugins: [golden({
          dir: 'expected',
          fileName: (info) => [basename(info.testFile, '.test.js'), ...info.suites, info.title].join('_') + extension,
          normalize: (text) => text.toLowerCase(),
          spans: { ticket: /t-\\d+/ },
          mutable: ['ticket'],
          vars: { host: 'example' },
        })],
        test: { pool: '${pool}', reporters: ['default', { onTestRunEnd: () => console.log('own reporter') }] },
      }`,
    'a.test.js': `
      import { describe, expect, test } from 'vitest'
      describe('s', () => {
        test('new', () => expect('T-1 at EXAMPLE').toMatchGolden())
        test('old', () => expect('now').toMatchGolden())
      })`,
    'expected/a_s_old.txt': 'then\n',
    'expected/unknown.txt': 'not ours\n',
  })
  const { all, exitCode } = await app.vitest(['run', '-u'])
  expect(all).toMatch(/Goldens +1 written \| 1 updated\n[\s\S]*Test Files/)
  expect(all).toContain('own reporter')
  expect(exitCode).toBe(0)
  expect(app.read('expected/a_s_new.txt')).toBe('<< :ticket >> at << host >>\n')

  app.write('a.test.js', app.read('a.test.js').replace(/test\('old'.*/, ''))
  await app.vitest(['run', '-u'])
  expect(app.list('expected')).toEqual(['a_s_new.txt', 'unknown.txt'])
})

test('a wrong option or a swallowed path stops the run before any write', async () => {
  const app = project({ 'a.test.js': file(prints('a')), 'b.test.js': file(prints('b')) })
  for (const [options, args, message] of [
    ['{ dirr: "x" }', ['-u'], 'golden(): unknown option "dirr". Known options: '],
    ['{ capture: "all" }', ['-u'], "capture must be 'sys' or 'fd', but is 'all'"],
    ['', ['--update', 'a.test.js'], 'Put the flag last: npx vitest run a.test.js -u'],
  ]) {
    app.write('vitest.config.js', config({}, options))
    expect(await app.vitest(['run', ...args])).toMatchObject({
      exitCode: 1,
      all: expect.stringContaining(message),
    })
    expect(app.list()).toEqual([])
  }
})

test('orphans are listed, can fail the run, and are deleted under update', async () => {
  const orphans = [
    'a.test.js/xylophone.out',
    'a.test.js/used.err',
    'a.test.js/old/suite.out',
    'gone.test.js/a@win32.out',
    'gone.test.js/a.page.html',
  ]
  const kept = [
    ...[
      'x.out',
      'x.page.html',
      'used@win32.out',
      'suffixed.out',
      'later/inside.out',
      'fails.out',
      'conditional.out',
    ],
    ...['README.md', '.gitattributes', 'used.out.orig', 'unproven.json'],
  ]
    .map((name) => `a.test.js/${name}`)
    .concat('README.md', 'fixtures/input.out', 'vendor/three.js/build.out', 'broken.test.js/a.out')
  const app = project({
    'vitest.config.js': config({}, '{ failOnOrphans: Boolean(process.env.STRICT) }'),
    'a.test.js': file(`
      ${prints('used')} ${prints('x', 'test.skip')}
      describe.todo('later')
      test.fails('fails', () => { throw new Error() })
      test('conditional', ({ skip }) => skip())
      test('suffixed', ({ expectedOut }) => void expectedOut.suffix('here'))
      if (!process.env.LATER) test('removed', ({ golden }) => void golden('json').match('{}'))`),
    'broken.test.js': 'throw new Error("cannot load")',
  })
  await app.vitest(['run', 'a.test', '-u'])
  const recorded = ['a.test.js/used.out', 'a.test.js/suffixed@here.out']
  for (const name of [...orphans, ...kept]) app.write(`__golden__/${name}`, '')
  const env = { LATER: '1' }

  const plain = await app.vitest(['run', 'a.test'], { env })
  expect(plain.exitCode).toBe(0)
  const listed = /To delete them.*\n((?: +__golden__.*\n)+)/.exec(plain.all)[1].match(/(?<=__golden__\/).*/g)
  expect(listed).toEqual([...orphans, 'a.test.js/removed.json'].sort())
  expect(plain.all).toMatch(/by hand if they are:\n +__golden__\/a.test.js\/unproven.json\n(?! +__golden__)/)
  expect((await app.vitest(['run', 'a.test'], { env: { ...env, STRICT: '1' } })).exitCode).toBe(1)

  expect((await app.vitest(['run', '-u'], { env })).all).toContain('6 orphans deleted')
  expect(app.list()).toEqual([...recorded, ...kept].filter((name) => !name.includes('/.')).sort())
  expect([app.exists('__golden__/a.test.js/.gitattributes'), app.exists('__golden__/gone.test.js')]).toEqual([
    true,
    false,
  ])
})

test('a partial update never costs a file', async () => {
  const body = file(`
    const { MODE } = process.env
    ;(MODE === 'only' ? test.only : test)('A', ({ expectedOut }) => { if (MODE === 'bail') throw new Error(); console.log('a') })
    test('B', ({ expectedOut, golden }) => { if (MODE === 'throw') throw new Error(); golden('txt').match('b') })`)
  const app = project({ 'vitest.config.js': config({}, ''), 'a.test.js': body, 'b.test.js': body })
  await app.vitest(['run', '-u'])
  const stamps = app.stamps()
  expect(stamps).toHaveLength(6)
  for (const [args, MODE] of [
    ['-t A'],
    ['a.test.js:4'],
    ['--exclude b.test.js'],
    ['--shard 1/2'],
    ['--bail 1', 'bail'],
    ['--allowOnly', 'only'],
    ['--silent', 'throw'],
  ]) {
    const { all } = await app.vitest(['run', ...args.split(' '), '-u'], { env: { MODE } })
    expect(all, args).toMatch(/Tests +\d/)
    expect(app.stamps(), args).toEqual(stamps)
  }
})

test('shards record, and their merged report has the counts and the orphans', async () => {
  const app = project({
    'vitest.config.js': config({}, '{ failOnOrphans: true }'),
    ...Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`${name}.test.js`, file(prints(name))])),
  })
  const shards = async (...args) => {
    app.write('blobs/.keep', '')
    app.remove('blobs')
    await Promise.all(
      [1, 2].map((n) =>
        app.vitest(['run', `--shard=${n}/2`, '--reporter=blob', `--outputFile=blobs/${n}.json`, ...args]),
      ),
    )
    return app.vitest(['--merge-reports=blobs', '--run'])
  }
  expect(await shards('-u')).toMatchObject({
    exitCode: 0,
    all: expect.stringMatching(/Goldens +4 written\n/),
  })
  app.write('__golden__/c.test.js/old.out', '')
  expect(await shards()).toMatchObject({
    exitCode: 1,
    all: expect.stringMatching(/Goldens +1 orphan\n.*\n.*c\.test\.js\/old\.out/),
  })
})

test('projects keep their own options, roots and files', async () => {
  const app = project({
    'vitest.config.js': config(
      {
        projects: [
          'pkg',
          ...['one', 'two'].map((name) => ({
            extends: true,
            test: { name, include: ['*.test.js'], env: { NAME: name } },
          })),
        ],
      },
      '',
    ),
    'a.test.js': file(`${prints('shared')} test('only in ' + process.env.NAME, ({ expectedOut }) => {})`),
    'pkg/vitest.config.js': config({ name: 'pkg' }, '{ dir: "expected" }'),
    'pkg/b.test.js': file(prints('b')),
  })
  expect((await app.vitest(['run', '-u'])).all.match(/Goldens |reached no project/g)).toEqual(['Goldens '])
  const all = ['a.test.js/only-in-one.out', 'a.test.js/only-in-two.out', 'a.test.js/shared.out']
  for (const args of [['--project=one'], ['--shard=1/3'], ['--shard=2/3'], ['--shard=3/3']]) {
    expect((await app.vitest(['run', ...args, '-u'])).exitCode).toBe(0)
    expect([app.list(), app.list('pkg/expected')]).toEqual([all, ['b.test.js/b.out']])
  }

  app.write('__golden__/a.test.js/old.out', '')
  app.write('pkg/expected/b.test.js/old.out', '')
  app.write('pkg/expected/b.test.js/b.out', 'stale\n')
  expect((await app.vitest(['run'])).all).toMatch(/1 pending \| 2 orphans/)
  expect((await app.cli(['accept'])).all).toBe('Accepted pkg/expected/b.test.js/b.out')
})

test('hand edits follow a renamed test or file, and nothing goes before they have', async () => {
  const edited = (word) => `<< # ${word} >>\n${word} << :int >>\nend\n`
  const body = (title, word, kind = 'test') =>
    `${kind}('${title}', ({ expectedOut }) => console.log('${word} 1\\nend'))\n`
  const app = project({
    'vitest.config.js': config({}, ''),
    'a.test.js': file(
      body('new title', 'a') + body('flag -v', 'v', 'test.skipIf(process.env.SKIP)') + prints('flag -V'),
    ),
    'c.test.js': file(body('moved', 'changed')),
    '__golden__/a.test.js/old-title.out': edited('a'),
    '__golden__/a.test.js/anything.out': '<< @skip >>\n',
    '__golden__/a.test.js/flag-v.out': edited('v'),
    '__golden__/b.test.js/moved.out': edited('b'),
  })
  expect((await app.vitest(['run'])).all).toContain('earlier name: __golden__/a.test.js/old-title.out')

  await app.vitest(['run', 'a.test.js', '-u'], { env: { SKIP: '1' } })
  expect(app.list()).toEqual([
    expect.stringMatching(/flag-V--/),
    'a.test.js/flag-v.out',
    'a.test.js/new-title.out',
    'b.test.js/moved.out',
  ])
  expect(app.read('.vitest-golden/deleted/__golden__/a.test.js/anything.out.deleted')).toBe('<< @skip >>\n')

  await app.vitest(['run', '-u'])
  expect(app.list().map((name) => app.read(`__golden__/${name}`))).toEqual([
    'flag -V\n',
    edited('v'),
    edited('a'),
    '<< # b >>\nchanged << :int >>\nend\n',
  ])
})

test('files that tests name themselves are kept, and a golden is never run', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'a.test.js': file(`
      test('snap', () => expect('x').toMatchFileSnapshot('__golden__/a.test.js/snap.txt'))
      test('named', ({ expectedOut }) => void expectedOut.options({ fileName: (info) => info.testFile + '/usage.out' }))
      test('generated', ({ golden }) => void golden('test.js').match('throw new Error()'))`),
  })
  await app.vitest(['run', '-u'])
  app.remove('.vitest-golden')
  expect((await app.vitest(['run', '-t', 'snap', '-u'])).exitCode).toBe(0)
  expect(app.list('__golden__/a.test.js')).toEqual(['generated.test.js', 'snap.txt', 'usage.out'])
})

test('set-ups that would check nothing are refused', async () => {
  const app = project({
    'vitest.config.js': config({ globals: true }, '{ fileName: ({ title }) => title + ".out" }'),
    'a.test.js': "test('global', ({ expectedOut }) => console.log('hi'))",
    'b.test.js': file(`
      describe('late', () => {
        afterEach(({ logs }) => expect(logs.error).not.toHaveLogged())
        test('late', () => console.error('boom'))
      })
      test('reads', async ({ expectedOut }) => { for await (const _ of process.stdin); })`),
    'c.test.js': file(
      "for (const word of 'xy') describe(word, () => test('same', () => expect(word).toMatchGolden()))",
    ),
  })
  expect((await app.run(['a.test', 'b.test', '-u'])).failed).toEqual({
    global: expect.stringContaining("Import test from 'vitest-golden'"),
    late: expect.stringContaining('Only afterEach asks for logs'),
    reads: expect.stringContaining('nothing was fed'),
  })
  expect(await app.run(['c.test', '-u'])).toMatchObject({
    exitCode: 1,
    all: expect.stringContaining('different texts in __golden__/same.out'),
  })
})

test('in a workspace, hints lead from where Vitest started, and a plugin that reaches no project says so', async () => {
  const app = project({
    'vitest.config.js': config({ projects: ['packages/*'] }, ''),
    'packages/one/a.test.js': file(prints('a')),
  })
  const { all } = await app.vitest(['run'])
  expect(all).toContain('The golden packages/one/__golden__/a.test.js/a.out is missing')
  expect(all).toContain('npx vitest run packages/one/a.test.js -u')
  expect(all).toContain('the plugin reached no project')
  expect((await app.vitest(['run', '-u', 'packages/one'])).all).toContain('Put the flag last')
})
