// Global set-up of `npm run test:windows`: Wine, Node for Windows, and the packed package installed for both systems.
// It is written for Debian on x64. WINDOWS_DIR keeps the installations there, which saves time on reruns.
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { installCondaNode, installDir, locked, pack } from '../installing.js'

const NODE_DOWNLOAD = 'https://nodejs.org/dist/latest-v22.x/win-x64/node.exe'

const has = async (program) =>
  !(await execa('sh', ['-c', 'command -v "$0"', program], { reject: false })).failed

async function installWine() {
  if ((await has('wine')) && (await has('ld'))) return
  if (!(await has('apt-get')))
    throw new Error('test:windows needs wine and binutils. Install them, and run it again.')
  const [first, ...rest] = [
    ...(process.getuid() === 0 ? [] : ['sudo']),
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
  ]
  await execa(first, [...rest, 'update'])
  await execa(first, [...rest, 'install', '--yes', '--no-install-recommends', 'wine', 'wine64', 'binutils'])
}

async function makePrefix(dir, env) {
  const quiet = { env, stdio: 'ignore' }
  await execa('wine', ['wineboot', '--init'], quiet)
  await execa('wine', ['winecfg', '-v', 'win10'], quiet)
  await execa('wineserver', ['--wait'], quiet)
  // rolldown needs this library, and Wine 8 lacks it. Its one function has an older name in another.
  const library = join(env.WINEPREFIX, 'drive_c/windows/system32/bcryptprimitives.dll')
  if (existsSync(library)) return
  const definition = join(dir, 'bcryptprimitives.def')
  writeFileSync(
    definition,
    'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n',
  )
  await execa('ld', ['-m', 'i386pep', '--shared', '-e', '0', '-o', library, definition])
}

/** conda-forge's build where micromamba is at hand, and else the Node project's own. */
async function fetchNode(dir) {
  const node = join(dir, 'node.exe')
  if (existsSync(node)) return node
  if (await installCondaNode(dir, ['--platform', 'win-64', '--no-deps'])) return node
  const response = await fetch(NODE_DOWNLOAD).catch(() => undefined)
  if (!response?.ok)
    throw new Error(`test:windows cannot download ${NODE_DOWNLOAD}. Install micromamba, and run it again.`)
  mkdirSync(dir, { recursive: true })
  writeFileSync(node, await response.bytes())
  return node
}

async function installPackage(dir, tarball, flags) {
  mkdirSync(dir, { recursive: true })
  writeFileSync(join(dir, 'package.json'), '{ "private": true }\n')
  const packages = [tarball, ...['vitest', 'vite', '@clack/prompts'].map(locked)]
  await execa(
    'npm',
    ['install', '--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts', ...flags, ...packages],
    { cwd: dir },
  )
}

export default async function install(project) {
  const kept = process.env.WINDOWS_DIR
  const dir = installDir(kept, 'golden-windows-')
  const env = {
    WINEPREFIX: join(dir, 'wine'),
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
    WINEDEBUG: '-all',
    LANG: 'C.UTF-8',
  }

  await installWine()
  const tarball = await pack(dir)
  const [node] = await Promise.all([
    fetchNode(join(dir, 'node')),
    existsSync(env.WINEPREFIX) || makePrefix(dir, env),
    installPackage(join(dir, 'linux'), tarball, []),
    installPackage(join(dir, 'windows'), tarball, ['--os=win32', '--cpu=x64']),
  ])
  project.provide('systems', { dir, node, env })
  return () => {
    if (!kept) rmSync(dir, { recursive: true, force: true, maxRetries: 10 })
  }
}
