// What the set-ups of the end-to-end tests and the Windows tests share.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'

/** The directory to install in: `kept` if it is given, and else a new temp directory. */
export function installDir(kept, prefix) {
  if (kept) mkdirSync(kept, { recursive: true })
  return realpathSync(kept ?? mkdtempSync(join(tmpdir(), prefix)))
}

/** Packs the package into `dir`, and gives the tarball's path. */
export async function pack(dir) {
  const { stdout } = await execa('npm', ['pack', '--silent', '--pack-destination', dir])
  return join(dir, stdout.split('\n').at(-1))
}

/** Names a package for `npm install`, at the version that this project has. */
export const locked = (name) =>
  `${name}@${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`

/** Installs conda-forge's Node 22 in `dir`, with these flags for micromamba. Gives false if micromamba is missing. */
export async function installCondaNode(dir, flags = []) {
  if ((await execa('micromamba', ['--version'], { reject: false })).failed) return false
  const channel = ['--override-channels', '--channel', 'conda-forge']
  await execa('micromamba', ['create', '--yes', '--prefix', dir, ...channel, ...flags, 'nodejs=22'])
  return true
}
