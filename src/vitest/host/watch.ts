import type { Vitest } from 'vitest/node'
import { isOwnWrite } from '../../housekeeping/own-writes.js'
import { portableRelative } from '../../store/files.js'
import { usageOf } from '../../update/usage.js'
import { onFileDeleted } from '../internals/host-state.js'
import type { PluginProjects } from './orphan-sweep.js'
import { ownersOf } from './related.js'

export function watchGoldens(vitest: Vitest, configured: PluginProjects): void {
  /** The test files that used this golden in their last run, with their roots. */
  const usersOf = (path: string): { root: string; testFile: string }[] =>
    vitest.state.getTestModules().flatMap(({ children, moduleId, project }) => {
      const { root } = project.config
      const file = portableRelative(root, path)
      const uses = [...children.allTests()].some((test) =>
        usageOf(test.meta()).some(({ golden, kind }) => golden === file && kind === 'golden-file'),
      )
      return uses ? { root, testFile: moduleId } : []
    })

  const testsToRun = (path: string): string[] | undefined => {
    if (isOwnWrite(vitest.config.root, path)) return []
    const owners = [...usersOf(path), ...(ownersOf(path, configured) ?? [])]
    if (owners.length === 0) return undefined
    return owners.some(({ root }) => isOwnWrite(root, path)) ? [] : owners.map(({ testFile }) => testFile)
  }
  vitest.config.watchTriggerPatterns = [
    ...(vitest.config.watchTriggerPatterns ?? []),
    { pattern: /./, testsToRun },
  ]

  // An orphan has no users, so deleting one is quiet.
  onFileDeleted(vitest, (path) => usersOf(path).length > 0)
}
