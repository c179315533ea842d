import { chmodSync } from 'node:fs'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, installation, project } from './project.js'

const file = (body) => `import { expect, test } from 'vitest-golden'\n${body}`
const prints = (title, text, kind = 'test') =>
  `${kind}('${title}', ({ expectedOut }) => console.log('${text}'))\n`
const DIR = '__golden__/a.test.js'

test('every way to update names the tags that it drops', async () => {
  const goldens = {
    [`${DIR}/a.out`]: 'start\nerror: socket error<< ... >>\n',
    [`${DIR}/b.out`]: 'start\n<< @skip >>\nold hint\nend\n',
  }
  const app = project({
    ...goldens,
    'a.test.js': file(prints('a', 'start\\nerror: disk is full') + prints('b', 'start\\npid 8812\\nend')),
    'plugin.config.js': config({}, ''),
    'output.txt': 'start\nerror: disk is full\n',
  })
  const notes = [
    `${DIR}/a.out:2: dropped << ... >> from: error: socket error<< ... >>`,
    `${DIR}/b.out:3: this line is gone. In its place it recorded one that the skip may have covered: pid 8812`,
  ]
  const expectNotes = ({ all }, some = notes) => {
    expect(
      some.map((note) => all.split(note).length - 1),
      all,
    ).toEqual(some.map(() => 1))
    for (const [name, content] of Object.entries(goldens)) app.write(name, content)
  }
  expectNotes(await app.vitest(['run', '-u']))
  expectNotes(await app.vitest(['run', '--config', 'plugin.config.js', '-u']))
  expectNotes(await app.cli(['check', `${DIR}/a.out`, 'output.txt', '-u']), notes.slice(0, 1))
  await app.vitest(['run'])
  const diff = await app.cli(['diff'])
  expect(diff).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/\+ +2 \| error: disk is full/) })
  expectNotes(diff)
  expectNotes(await app.cli(['accept']))
})

test('only a complete run deletes for a test file that is gone', async () => {
  const editor = (call) => `
    import { createVitest } from 'vitest/node'
    const vitest = await createVitest('test', { watch: false })
    await vitest.init()
    vitest.enableSnapshotUpdate()
    const all = await vitest.globTestSpecifications()
    await ${call}
    await vitest.close()`
  const app = project({
    'vitest.config.js': config({ tags: [{ name: 'fast' }] }, ''),
    'unit.config.js': config({ include: ['unit/*.test.js'], tags: [{ name: 'fast' }] }, ''),
    'unit/a.test.js': file("test('a', { tags: ['fast'] }, ({ expectedOut }) => console.log('a'))"),
    'renamed.test.js': file(
      `if (process.env.BROKEN) throw new Error()\n${prints('moved', 'took 5', 'test.skipIf(process.env.SKIP)')}`,
    ),
    '__golden__/old.test.js/moved.out': 'took << :int >>\n',
    'file.js': editor(
      "vitest.runTestSpecifications(all.filter(({ moduleId }) => moduleId.includes('unit')))",
    ),
    'name.js': editor(
      'vitest.runTestSpecifications(all.map(({ project, moduleId }) => project.createSpecification(moduleId, { testNamePattern: /^a$/ })))',
    ),
  })
  const update = (args, env) => () => app.vitest([...args.split(' '), '--run', '-u'], { env })
  const partial = {
    name: update('run -t ^a$'),
    exclude: update('run --exclude renamed.test.js'),
    dir: update('run --dir unit'),
    config: update('run --config unit.config.js'),
    tags: update('run --tagsFilter fast'),
    related: update('related unit/a.test.js'),
    skipped: update('run', { SKIP: '1' }),
    broken: update('run', { BROKEN: '1' }),
    shard: update('run --shard 1/2', { SKIP: '1' }),
    "an editor's file": () => app.node(['file.js']),
    "an editor's test": () => app.node(['name.js']),
  }
  for (const [kind, run] of Object.entries(partial)) {
    expect((await run()).all, kind).toMatch(/Tests +\d/)
    expect(app.list(), kind).toContain('old.test.js/moved.out')
  }
  await app.vitest(['run', '-u'])
  expect(app.list()).toEqual(['renamed.test.js/moved.out', 'unit/a.test.js/a.out'])
  expect(app.read('__golden__/renamed.test.js/moved.out')).toBe('took << :int >>\n')
})

test('a shard, or a filter by name, keeps what a renamed test has not taken over', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'a.test.js': file(prints('a', 'a') + prints('new title', 'took 5')),
    'b.test.js': file(prints('b', 'b')),
    [`${DIR}/old-title.out`]: 'took << :int >>\n',
    '__golden__/gone.test.js/x.out': 'x\n',
  })
  await app.vitest(['run', '-t', '^a$', '-u'])
  expect(app.list(DIR)).toEqual(['a.out', 'old-title.out'])
  for (const shard of ['1/2', '2/2']) await app.vitest(['run', '--shard', shard, '-u'])
  expect(app.list()).toEqual([
    'a.test.js/a.out',
    'a.test.js/new-title.out',
    'b.test.js/b.out',
    'gone.test.js/x.out',
  ])
})

test('each mismatch of a test leaves a pending result, and no other failure does', async () => {
  const app = project({
    'a.test.js': file(`
      test('streams', ({ expectedOut, expectedErr }) => { console.log('out'); console.error('err') })
      test('soft', ({ expectedErr }) => {
        expect.soft('1').toMatchGolden('one')
        expect.soft('2').toMatchGolden('two')
        console.error('3')
      })
      test.skipIf(process.env.CI)('broken', () => { expect.soft(1).toBe(2); expect('x').toMatchGolden() })`),
  })
  await app.vitest(['run'])
  await app.cli(['accept'])
  expect(app.list(DIR)).toEqual(['soft.err', 'soft.one', 'soft.two', 'streams.err', 'streams.out'])
  expect(await app.run([], { env: { CI: 'true' } })).toMatchObject({ exitCode: 0, passed: 2 })
})

test("a name that Vitest would delete is refused, and a fresh clone's stray files fail failOnOrphans", async () => {
  const app = project({
    'snap.config.js': config({}, "{ dir: '__snapshots__', fileName: ({ testFile }) => testFile + '.snap' }"),
    'vitest.config.js': config({}, '{ failOnOrphans: true }'),
    'a.test.js': file(prints('a', 'a')),
    [`${DIR}/a.out`]: 'a\n',
    '__golden__/gone.test.js/renders.page.html': '<p>\n',
  })
  expect((await app.run(['--config', 'snap.config.js', '-u'])).failed.a).toContain('would delete the golden')
  expect(app.exists('__snapshots__')).toBe(false)
  expect(await app.run()).toMatchObject({
    exitCode: 1,
    passed: 1,
    all: expect.stringContaining('renders.page.html'),
  })
})

test("recording is untouched by the test's mocks", async () => {
  const app = project({
    'a.test.js': file(`
      import nodeCrypto from 'node:crypto'
      import fs from 'node:fs'
      import mockFs from 'mock-fs'
      import { afterEach, vi } from 'vitest'
      afterEach(() => { mockFs.restore(); vi.unstubAllGlobals(); vi.restoreAllMocks() })
      test('spied', () => {
        vi.spyOn(crypto, 'randomUUID').mockReturnValueOnce('one').mockReturnValueOnce('two')
        const spies = [vi.spyOn(nodeCrypto, 'createHash'), vi.spyOn(nodeCrypto, 'randomUUID'), vi.spyOn(fs, 'renameSync')]
        expect(crypto.randomUUID()).toMatchGolden()
        expect(crypto.randomUUID()).toBe('two')
        for (const spy of spies) expect(spy).not.toHaveBeenCalled()
      })
      test('stubbed', () => { vi.stubGlobal('crypto', {}); expect('x').toMatchGolden() })
      test('mock-fs', ({ golden }) => {
        mockFs({ '/a': 'fake' })
        golden('yaml').options({ normalize: 'yaml' }).match(fs.readFileSync('/a', 'utf8'))
        expect(fs.existsSync(golden('yaml').path)).toBe(false)
      })`),
  })
  expect(await app.run(['-u'])).toMatchObject({ failed: {}, passed: 3 })
  expect(app.list(DIR)).toEqual(['mock-fs.yaml', 'spied.out', 'stubbed.out'])
  expect(await app.run()).toMatchObject({ failed: {}, passed: 3 })
})

test('an old pending result does not fail a pass in a read-only checkout', async () => {
  needs('POSIX paths, links and modes')
  const app = project({ 'a.test.js': file(prints('a', 'a')) })
  await app.vitest(['run'])
  app.write(`${DIR}/a.out`, 'a\n')
  // Root may delete anything, so the run drops the privilege that lets it.
  const asUser = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : []
  const [command, ...args] = [
    ...asUser,
    installation.node,
    `${installation.dir}/node_modules/vitest/vitest.mjs`,
    'run',
  ]
  chmodSync(`${app.root}/.vitest-golden/pending`, 0o555)
  const { exitCode, all } = await execa(command, args, { cwd: app.root, reject: false, all: true })
  chmodSync(`${app.root}/.vitest-golden/pending`, 0o755)
  expect(exitCode, all).toBe(0)
  expect(app.list('.vitest-golden/pending')).toHaveLength(3)
})
