// Review by change, in a project that has only installed the package.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { config, project } from './project.js'

const env = { NEW: '1' }
const file = (body, from = 'vitest') =>
  `import { expect, test } from '${from}'\nconst { NEW } = process.env\nconst word = NEW ? 'fresh' : 'old'\n${body}\n`
const listed = async (app, args = [], options = { env }) => {
  const { stdout, ...rest } = await app.cli(['changes', '--run', '--json', ...args], options)
  return { ...rest, changes: JSON.parse(stdout).changes.map(({ text, results }) => [text, results.length]) }
}

test('--run finds every mismatch of a test, leaves nothing that git sees, and writes no tag', async () => {
  const files = {
    'a.test.js': file(`test('three', async () => {
  expect('use ' + word + ' in ' + process.cwd()).toMatchSnapshot()
  expect('use ' + word + ' << ... >>').toMatchInlineSnapshot()
  await expect('use ' + word + ' here').toMatchFileSnapshot('raw.txt')
  expect('took ' + (NEW ? 7 : 5) + 'ms').toMatchSnapshot()
})
test.runIf(NEW)('new', () => expect(1).toMatchSnapshot())
let tries = Number(process.env.TRIES ?? 0)
test('passes at last', { retry: 1 }, () => expect(NEW && !tries++ ? 'not yet' : 'now').toMatchSnapshot())`),
  }
  const [app, theirs] = [project(files), project(files)]
  for (const one of [app, theirs]) await one.vitest(['run', '-u'])
  const git = (...args) => execa('git', args, { cwd: app.root })
  await git('init')
  await git('add', '.')

  expect(await listed(app)).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('Running tests: 0 of 1 file'),
    changes: [
      ['+ 1', 1],
      ['- "took 5ms"\n+ "took 7ms"', 1],
      ['- use old\n+ use fresh', 3],
    ],
  })
  expect((await git('status', '--porcelain', '--', '.', ':!node_modules')).stdout).not.toMatch(/^.\S/m)

  await app.cli(['accept', '--loosen'])
  await theirs.vitest(['run', '-u'], { env: { ...env, TRIES: '1' } })
  const written = (one) =>
    ['a.test.js', 'raw.txt', '__snapshots__/a.test.js.snap'].map((name) =>
      one.read(name).replace(one.root, ''),
    )
  expect(written(app)).toEqual(written(theirs))
})

test('it serves each project of a workspace, takes filters, and names other failures', async () => {
  const app = project({
    'vitest.config.js': config({ projects: ['packages/*'] }),
    'packages/one/a.test.js': file("test('a', () => expect('use ' + word).toMatchSnapshot())"),
    'packages/two/b.test.js': file(
      `test('b', ({ golden, expectedOut }) => { golden('1').match('use ' + word); golden('2').match('use ' + word); console.log('use ' + word) })
      test('broken', () => { if (NEW) throw new Error('boom\\x1b[2J') })`,
      'vitest-golden',
    ),
  })
  await app.vitest(['run', '-u'])
  expect(await listed(app)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/1 test failed for another reason.*\n.*broken\n +boom\\x1b/),
    changes: [['- use old\n+ use fresh', 4]],
  })
  expect(await listed(app, ['-t', '^a$'])).toMatchObject({ exitCode: 0, changes: [[expect.any(String), 1]] })
  expect(await listed(app, [], {})).toMatchObject({ exitCode: 0, changes: [] })
  expect((await app.cli(['status'])).all).toBe('No pending results.')
  expect(await app.cli(['changes', '--run', '-u'])).toMatchObject({
    exitCode: 2,
    all: expect.stringContaining('Leave --update'),
  })
})

test('--run leaves no result for a wait that ends well, and blocks one that two projects dispute', async () => {
  const app = project({
    'vitest.config.js': config({
      projects: ['one', 'two'].map((name) => ({ test: { name, env: { NAME: name } } })),
    }),
    'done.txt': 'done',
    'a.test.js': file(`import { vi } from 'vitest'
test('waits', () => {
  let tries = 0
  return vi.waitFor(() => expect(tries++ < 2 ? 'loading' : 'done').toMatchFileSnapshot('done.txt'), { interval: 5 })
})
test('agreed', () => expect('use ' + word).toMatchSnapshot())
test('disputed', () => expect(NEW ? process.env.NAME : '').toMatchSnapshot())`),
  })
  await app.vitest(['run', '-u', '-t', 'agreed|disputed'])
  expect(await listed(app)).toMatchObject({ exitCode: 0, changes: [['- "use old"\n+ "use fresh"', 1]] })
  expect((await app.cli(['status'])).all).toMatch(/blocked.*disputed 1.*need different texts/s)
})

test('a run with ten mismatches says in how many ways they differ', async () => {
  const app = project({
    'vitest.config.js': config({}, '{ snapshots: true }'),
    'a.test.js': file(
      "for (let n = 0; n < 10; n++) test('t' + n, () => expect(n ? 'use ' + word : { isAdmin: !!NEW }).toMatchSnapshot())",
    ),
  })
  await app.vitest(['run', '-u'])
  expect((await app.vitest(['run'], { env })).stdout.trimEnd().split('\n').at(-1)).toBe(
    '10 results differ, in 2 ways. To see them: npx vitest-golden changes',
  )
  expect((await app.vitest(['run', '-t', 't[1-9]'], { env })).all).not.toContain('results differ')
})

test('the new image has a path, and --tool opens both', async () => {
  const [old, fresh] = [1, 2].map((byte) => Buffer.of(0x89, 0x50, 0, byte))
  const app = project({
    'a.test.js': file(
      "test('a', ({ golden }) => void golden('logo.png').match(Uint8Array.of(0x89, 0x50, 0, 2)))",
      'vitest-golden',
    ),
    '__golden__/a.test.js/a.logo.png': old,
    'my tool.cjs':
      "for (const path of process.argv.slice(2)) console.log(path.slice(-4), require('fs').readFileSync(path, 'hex'))",
  })
  for (const shown of [(await app.run()).failed.a, (await app.cli(['diff'])).all])
    expect(readFileSync(join(app.root, /The new file: (.*\.png)/.exec(shown)[1]))).toEqual(fresh)
  expect((await app.cli(['diff', '--tool', 'node "my tool.cjs"'])).all).toContain(
    '.png 89500001\n.png 89500002',
  )
  expect(await app.cli(['diff', '--tool', 'no-such-tool'])).toMatchObject({
    exitCode: 2,
    all: expect.stringContaining('"no-such-tool": it was not found'),
  })
  await app.cli(['reject'])
  expect(app.list('.vitest-golden/pending')).toEqual([])
})
