// Global set-up of the end-to-end tests: packs the package and installs the tarball in an empty directory.
// E2E_VITEST=5 installs Vitest 5, and E2E_VITE=7 that Vite. E2E_DIR keeps the installation there, which saves
// time on reruns.
import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { installCondaNode, installDir, locked, pack } from '../installing.js'

/** Vitest 5 needs Node 22 or later: the running one if it will do, and else conda-forge's. */
async function nodeForVitest5(dir) {
  if (Number.parseInt(process.versions.node, 10) >= 22) return process.execPath
  const node = join(dir, 'bin/node')
  if (existsSync(node) || (await installCondaNode(dir))) return node
  throw new Error('Vitest 5 needs Node 22. Run the tests with it, or install micromamba, which can fetch it.')
}

export default async function install(project) {
  const { E2E_DIR: kept, E2E_VITEST: major, E2E_VITE: vite } = process.env
  const dir = installDir(kept, 'golden-e2e-')
  writeFileSync(join(dir, 'package.json'), '{ "private": true, "type": "module" }\n')

  const tarball = await pack(dir)
  const runner =
    major === '5'
      ? ['vitest@5', '@vitest/coverage-v8@5', '@types/node@22']
      : ['vitest', '@types/node'].map(locked)
  const packages = [
    tarball,
    ...runner,
    vite ? `vite@${vite}` : locked('vite'),
    ...['pino', 'winston', 'execa', 'typescript', 'mock-fs', 'rolldown', '@clack/prompts', 'create-vite'].map(
      locked,
    ),
  ]
  await execa('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages], { cwd: dir })

  const node = major === '5' ? await nodeForVitest5(join(dir, 'node')) : process.execPath
  project.provide('installation', { dir, node, tarball })
  return () => kept || rmSync(dir, { recursive: true, force: true })
}
