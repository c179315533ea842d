import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { compare, record } from 'vitest-golden/core'
import { needs } from '../needs.js'
import { filesOf } from './manual.js'
import { project } from './project.js'

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

test.for(pages.filter((page) => Object.keys(filesOf(page)).length > 0))(
  'the examples of %s pass',
  async (page) => {
    if (page === 'docs/capture.md') needs('captureFd')
    const files = filesOf(page)
    const app = project({
      ...files,
      'any.test.ts': "import { test } from 'vitest'\ntest('loads the config', () => {})",
    })
    const { all, exitCode } = await app.vitest(['run'], { env: { CI: 'true' } })
    expect(exitCode, all).toBe(0)
    for (const name of Object.keys(files).filter((file) => file.startsWith('node-'))) {
      expect(await app.node(['--test', name])).toMatchObject({
        exitCode: 0,
        stdout: expect.stringContaining('pass 1'),
      })
    }
  },
)

test("the README's golden is what its example learns", async () => {
  const files = filesOf('README.md')
  const app = project({ 'test/build.test.ts': files['test/build.test.ts'] })
  await app.cli(['learn'])
  const golden = '__golden__/test/build.test.ts/builds.transcript'
  expect(app.read(golden)).toBe(files[golden])
})

test('the walk-through goes as it says', async () => {
  const page = 'docs/walkthrough.md'
  const step = (name) => readFileSync(page, 'utf8').split(`step=${name}\n`)[1].split('```')[0]
  const golden = '__golden__/backup.test.ts/backs-up.out'
  const { [golden]: learnt, ...files } = filesOf(page)
  const app = project(files)
  await app.run(['-u'])
  expect((await app.run()).all).toContain(step('flaky'))
  await app.cli(['learn', 'backup.test.ts'])
  expect(app.read(golden)).toBe(learnt)

  app.write(golden, step('edit') + learnt)
  app.write('backup.ts', files['backup.ts'].replace('3 files', '4 files'))
  const general = (report) => report.replace(/backup .*/g, 'backup')
  expect(general((await app.run()).all)).toContain(general(step('report')))
  await app.cli(['accept'])
  expect(app.read(golden)).toBe(step('accepted'))
})

/** The first `count` pieces of code in each row of the table below a heading row. */
function tableOf(page, heading, count) {
  const rows = readFileSync(page, 'utf8').split(heading)[1].split('\n\n')[0].split('\n').slice(2)
  expect(rows.length).toBeGreaterThan(4)
  return rows.map((row) => [...[...row.matchAll(/`(.*?)`/g)].slice(0, count).map(([, code]) => code), row])
}

test('the tables of merges and of HTML hold', () => {
  for (const [previous, output, after] of tableOf('docs/updating.md', '| After the update', 3))
    expect(record(output, { previous })).toBe(`${after}\n`)
  for (const [one, other, row] of tableOf('docs/normalizing.md', '| These two', 2)) {
    expect(compare(record(one, { normalize: 'html' }), other, { normalize: 'html' }).pass, row).toBe(
      row.includes('The same'),
    )
  }
})

test('each named span matches its examples', () => {
  const table = /### Named spans\n\n.*\n.*\n((?:\|.*\n)+)/.exec(readFileSync('docs/language.md', 'utf8'))[1]
  const rows = table
    .trim()
    .split('\n')
    .map((row) => [...row.split(': ')[0].matchAll(/`(.*?)`/g)].map(([, code]) => code))
  expect(rows).toHaveLength(21)
  for (const [span, ...examples] of rows) {
    expect(examples.filter((example) => !compare(`<< :${span} >>`, example).pass)).toEqual([])
  }
})

test('every link leads somewhere', () => {
  for (const page of pages) {
    for (const [, path, anchor] of readFileSync(page, 'utf8').matchAll(
      /\]\((?!https:)([^)#]+)(?:#([^)]+))?\)/g,
    )) {
      const target = join(page, '..', path)
      expect(existsSync(target), `${page}: ${path}`).toBe(true)
      if (anchor)
        expect(readFileSync(target, 'utf8')).toMatch(
          new RegExp(`^#+ ${anchor.replaceAll('-', '[ -]')}$`, 'im'),
        )
    }
  }
})

test('the examples pass elsewhere, under another TMPDIR, time zone and CI, and the workers 50 times', async () => {
  needs('captureFd')
  const app = project({})
  cpSync('examples', app.root, {
    recursive: true,
    filter: (path) => !/node_modules|\.vitest-golden/.test(path),
  })
  const stamps = app.stamps()
  expect(await app.run(['-u'])).toMatchObject({ exitCode: 0, passed: 53 })
  const TMPDIR = join(app.root, '.temp files')
  mkdirSync(TMPDIR)
  const env = { CI: 'true', GITHUB_ACTIONS: 'true', TZ: 'Asia/Kathmandu', TMPDIR, REPEATS: '49' }
  expect(await app.run([], { env })).toMatchObject({ exitCode: 0, passed: 53 })
  expect(app.stamps()).toEqual(stamps)
  expect(await app.node(['--test', 'without-vitest.js'])).toMatchObject({ exitCode: 0 })
})
