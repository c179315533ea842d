import { execa } from 'execa'

/** Installs conda-forge's Node 22 in `dir`, with these flags for micromamba. Gives false if micromamba is missing. */
export async function installCondaNode(dir, flags = []) {
  if ((await execa('micromamba', ['--version'], { reject: false })).failed) return false
  const channel = ['--override-channels', '--channel', 'conda-forge']
  await execa('micromamba', ['create', '--yes', '--prefix', dir, ...channel, ...flags, 'nodejs=22'])
  return true
}
