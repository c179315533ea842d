import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { delimiter, dirname, join, relative, sep } from 'node:path'
import { execa } from 'execa'
import { inject, onTestFinished } from 'vitest'

export const installation = inject('installation')

/** A Vitest config. It has the plugin if `plugin`, the source of its options, is given. */
export function config(test, plugin) {
  if (plugin === undefined) return `export default { test: ${JSON.stringify(test)} }`
  return `import { golden } from 'vitest-golden/plugin'
    export default { plugins: [golden(${plugin})], test: ${JSON.stringify(test)} }`
}

/** A user's project holding `files`, beside the installed tarball. It is removed when the test ends. */
export function project(files) {
  const root = mkdtempSync(join(installation.dir, 'project-'))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))

  const write = (name, content) => {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  const node = (args, { env, nodeOptions = [], ...options } = {}) =>
    execa(installation.node, [...nodeOptions, ...args], {
      cwd: root,
      all: true,
      reject: false,
      extendEnv: false,
      env: {
        PATH: dirname(installation.node) + delimiter + process.env.PATH,
        HOME: process.env.HOME,
        NO_COLOR: '1',
        ...env,
      },
      ...options,
    })
  const installed = (path) => join(installation.dir, 'node_modules', path)

  for (const [name, content] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    write(name, content)
  }
  return {
    root,
    write,
    node,
    read: (name) => readFileSync(join(root, name), 'utf8'),
    exists: (name) => existsSync(join(root, name)),
    remove: (name) => rmSync(join(root, name), { recursive: true }),
    /** The files below `dir`, sorted, without hidden ones. */
    list: (dir = '__golden__') =>
      (existsSync(join(root, dir))
        ? readdirSync(join(root, dir), { recursive: true, withFileTypes: true })
        : []
      )
        .filter((entry) => entry.isFile())
        .map((entry) => relative(join(root, dir), join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
        .filter((name) => !/(^|\/)\./.test(name))
        .sort(),
    /** Runs Vitest, and adds to the result each test's status and first error, by title. */
    async run(args = [], options = {}) {
      const reporters = ['--reporter=default', '--reporter=json', '--outputFile=.report.json']
      const result = await node([installed('vitest/vitest.mjs'), 'run', ...reporters, ...args], options)
      const report = JSON.parse(readFileSync(join(root, '.report.json'), 'utf8'))
      const tests = report.testResults.flatMap(({ assertionResults }) => assertionResults)
      const failures = tests.filter(({ status }) => status === 'failed')
      return {
        all: result.all,
        exitCode: result.exitCode,
        tests,
        passed: tests.filter(({ status }) => status === 'passed').length,
        failed: Object.fromEntries(failures.map(({ title, failureMessages }) => [title, failureMessages[0]])),
      }
    },
    /** When each golden was last written. */
    stamps(dir = '__golden__') {
      return this.list(dir).map((name) => [name, statSync(join(root, dir, name), { bigint: true }).mtimeNs])
    },
    vitest: (args, options) => node([installed('vitest/vitest.mjs'), ...args], options),
    cli: (args, options) => node([installed('vitest-golden/dist/cli.js'), ...args], options),
  }
}
