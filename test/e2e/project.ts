import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join, relative } from 'node:path'
import { execa } from 'execa'
import { inject, onTestFinished } from 'vitest'

export const installation = inject('installation')

/** A user's project holding `files`, beside the installed tarball. It is removed when the test ends. */
export function project(files) {
  const root = mkdtempSync(join(installation.dir, 'project-'))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))

  const write = (name, content) => {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  const node = (args, { env, ...options } = {}) =>
    execa(installation.node, args, {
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
        .map((entry) => relative(join(root, dir), join(entry.parentPath, entry.name)))
        .filter((name) => !/(^|\/)\./.test(name))
        .sort(),
    vitest: (args, options) => node([installed('vitest/vitest.mjs'), ...args], options),
    cli: (args, options) => node([installed('.bin/vitest-golden'), ...args], options),
  }
}
