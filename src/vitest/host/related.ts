// `vitest --changed` and `vitest related` follow imports, and no test imports its golden.

import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import { readLedger } from '../../housekeeping/ledger.js'
import { isInside, portableRelative } from '../../store/files.js'
import { ownerByName } from '../../store/owners.js'
import { extendRelatedFiles } from '../internals/host-state.js'
import { goldenDirectory, type PluginProjects } from './orphan-sweep.js'

/** The test files that a golden's name or an earlier run ties it to. Undefined for a file that is no golden. */
export function ownersOf(
  path: string,
  configured: PluginProjects,
): { root: string; testFile: string }[] | undefined {
  const projects = [...configured.keys()].filter((project) =>
    isInside(goldenDirectory(project, configured), path),
  )
  if (projects.length === 0) return undefined
  return projects.flatMap((project) => {
    const { root } = project.config
    const named = ownerByName(portableRelative(goldenDirectory(project, configured), path))
    const owners = readLedger(root).get(portableRelative(root, path)) ?? (named ? [named] : [])
    return owners
      .map(({ testFile }) => ({ root, testFile: resolve(root, testFile) }))
      .filter(({ testFile }) => existsSync(testFile))
  })
}

export function relateGoldens(vitest: Vitest, configured: PluginProjects): void {
  extendRelatedFiles(vitest, (path) => {
    const owners = ownersOf(path, configured)
    // Under `fileName` a fresh clone cannot tell whose a golden is, so every test runs.
    if (owners?.length === 0 && [...configured.values()].some(({ fileName }) => fileName)) return 'all'
    return (owners ?? []).map(({ testFile }) => testFile.replaceAll('\\', '/'))
  })
}
