import {
  closeSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { inject, onTestFinished } from 'vitest'
import { unlessWineCrashes } from './wine-server.js'

const { dir, node, env: wine } = inject('systems')

export const config = (options = '') =>
  `import { golden } from 'vitest-golden/plugin'
  export default { plugins: [golden({ ${options} })], test: { testTimeout: 60_000 } }`

/** A project on `'linux'` or `'windows'`, beside that system's installation. It is removed when the test ends. */
export function checkout(system, files = {}) {
  const root = mkdtempSync(join(dir, system, 'my project-'))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))
  const write = (name, content) => {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  for (const [name, content] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    write(name, content)

  async function run(script, args, env) {
    const [first, ...rest] = system === 'windows' ? ['wine', node] : [process.execPath]
    // Under Wine, Node cannot write to a pipe that comes from Linux.
    const log = `${root}.log`
    const fd = openSync(log, 'w')
    const program = execa(first, [...rest, `../node_modules/${script}`, ...args], {
      cwd: root,
      stdio: ['ignore', fd, fd],
      reject: false,
      extendEnv: false,
      env: { PATH: process.env.PATH, HOME: process.env.HOME, NO_COLOR: '1', ...wine, ...env },
      timeout: 200_000,
    })
    closeSync(fd)
    const { exitCode } = await unlessWineCrashes(program)
    return { exitCode, all: readFileSync(log, 'utf8') }
  }
  return {
    root,
    write,
    read: (name) => readFileSync(join(root, name), 'utf8'),
    list: (below = '__golden__') => readdirSync(join(root, below), { recursive: true }).sort(),
    vitest: (args = [], env = {}) => run('vitest/vitest.mjs', ['run', ...args], env),
    cli: (args, env = {}) => run('vitest-golden/dist/cli.js', args, env),
    /** The same files on another system, as a commit would bring them there. */
    copyTo(other) {
      const copy = checkout(other)
      cpSync(root, copy.root, {
        recursive: true,
        filter: (path) => !/(?:node_modules|\.vitest-golden)$/.test(path),
      })
      return copy
    },
  }
}

export function passes({ exitCode, all }) {
  if (exitCode !== 0) throw new Error(`It ended with ${exitCode}:\n${all}`)
  return all
}
