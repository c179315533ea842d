import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, onTestFinished, test } from 'vitest'
import { installation, project } from './project.js'

const local = { preferLocal: true, reject: false, all: true }

test('publint and attw find nothing', async () => {
  const publint = await execa('publint', ['run', installation.tarball, '--strict'], local)
  expect(publint.all).toContain('All good!')
  const attw = await execa('attw', [installation.tarball, '--profile', 'esm-only'], local)
  expect(attw.exitCode, attw.all).toBe(0)
})

test.for(['NodeNext', 'Preserve'])('a strict consumer gets types under module %s', async (module) => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    exactOptionalPropertyTypes: true,
    module,
    types: ['node'],
  }
  const app = project({
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['a.ts'] }),
    'plugin-only.json': JSON.stringify({ compilerOptions, files: ['b.ts'] }),
    'a.ts': `
      import { test as base } from 'vitest'
      import { type Fixtures, exact, expect, fixtures, it, test } from 'vitest-golden'
      import { captureLogs, compare, createPatterns, record } from 'vitest-golden/core'

      test('a', async ({ expectedOut, golden, tmpDir, patterns, capture, logs }) => {
        const job: string | undefined = expectedOut.vars({ tmpDir }).mutable('int', /a/, { b: /b/ }).match().captures.job
        expect(capture.read().out).toMatchPattern(patterns.a.optional(['a', /b/]).merge('c'))
        expect(job).toMatchGolden(golden('x').using(patterns.a))
        await expect(Promise.resolve('')).resolves.toMatchGolden('name')
        expect(logs.atLeast('warn')).not.toHaveLogged(exact('a'))
        expectedOut.options({ dropHead: 1, edit: (text) => text.trim(), onStore: [(text) => text.trim()], using: patterns.a })
        expect(job).toMatchGolden({ edit: (text) => text.trim(), errorProperties: 'deep' })
        // @ts-expect-error
        expectedOut.options({ ansi: 'none' })
        // @ts-expect-error
        expect('').toMatchPattern('name')
        // @ts-expect-error
        tmpDir.toFixed()
      })
      it.for([1])('b', (_, { captureFd }) => captureFd.stdin(''))
      base.extend<Fixtures>(fixtures)('c', ({ expectedErr }) => expectedErr.dropHead(1))
      base.extend(fixtures)('d', ({ expectedErr }) => expectedErr.dropHead(1))
      const pass: boolean = compare(record('', { previous: '' }), '').pass && createPatterns().a.audit('').pass
      captureLogs().stop()`,
    'b.ts': `
      import { expect } from 'vitest'
      import { defineConfig } from 'vitest/config'
      import { golden } from 'vitest-golden/plugin'

      expect('').toMatchGolden()
      export default defineConfig({ plugins: [golden({ fileName: ({ title }) => title.trim(), capture: 'fd' })] })
      // @ts-expect-error
      golden({ dropHead: 1 })
      // @ts-expect-error
      golden({ failOnOrphans: 'yes' })`,
  })
  for (const config of ['tsconfig.json', 'plugin-only.json']) {
    expect(await execa('tsc', ['-p', join(app.root, config)], local)).toMatchObject({ exitCode: 0, all: '' })
  }
})

test('a passing golden loads no dependency but chalk, and the core no Vitest', async () => {
  const app = project({
    'hooks.js': `
      import { appendFileSync } from 'node:fs'
      export function resolve(specifier, context, next) {
        if (/^[^.#]/.test(specifier) && !specifier.startsWith('node:')) appendFileSync('imported', specifier + ' ')
        return next(specifier, context)
      }`,
    'main.js': `
      import { createRequire, register } from 'node:module'
      register('./hooks.js', import.meta.url)
      const { compare } = await import('vitest-golden/core')
      const required = () => Object.keys(createRequire(import.meta.url).cache)
      console.log(compare('<< dir >> << :int >>', '/tmp 1', { vars: { dir: '/tmp' } }).pass, required())
      console.log(compare('<< "a" | upper >>', 'A').pass, required().some((path) => path.includes('nunjucks')))`,
  })
  expect((await app.node(['main.js'])).all).toBe('true []\ntrue true')
  expect(app.read('imported')).toBe('vitest-golden/core chalk ')
})

test.skipIf(process.env.E2E_VITEST)('installs from a git URL', async () => {
  const root = mkdtempSync(join(tmpdir(), 'golden-git-'))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))
  const [repository, app] = [join(root, 'repository'), join(root, 'app')]
  for (const name of ['src', 'scripts', 'package.json', 'package-lock.json', 'tsconfig.json']) {
    cpSync(name, join(repository, name), { recursive: true })
  }
  const git = (...args) =>
    execa('git', ['-c', 'user.name=Example', '-c', 'user.email=git@example.com', ...args], {
      cwd: repository,
    })
  await git('init')
  await git('add', '.')
  await git('commit', '--no-gpg-sign', '--message', 'All')

  mkdirSync(app)
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }')
  writeFileSync(
    join(app, 'a.test.js'),
    "import { test } from 'vitest-golden'\ntest('t', ({ expectedOut }) => console.log('hi'))",
  )
  await execa('npm', ['install', '--prefer-offline', '--no-audit', 'vitest@4', `git+file://${repository}`], {
    cwd: app,
  })
  await execa('npx', ['--no-install', 'vitest', 'run', '-u'], { cwd: app })
  expect(readFileSync(join(app, '__golden__/a.test.js/t.out'), 'utf8')).toBe('hi\n')
})
