// Watch mode: a golden that someone edits or deletes reruns its own test file.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import { isInside, portableRelative } from '../../store/files.js'
import { ownerByName } from '../../store/owners.js'
import { isOwnWrite } from '../../store/state-directory.js'
import { onFileDeleted } from '../internals/host-state.js'
import { usageOf } from '../messages.js'
import { type Configured, goldenDirectory } from './orphan-sweep.js'

export function watchGoldens(vitest: Vitest, configured: Configured): void {
  /** The test files that used this golden in their last run, with their roots. */
  const usersOf = (path: string): { root: string; testFile: string }[] =>
    vitest.state.getTestModules().flatMap(({ children, moduleId, project }) => {
      const { root } = project.config
      const file = portableRelative(root, path)
      const uses = [...children.allTests()].some((test) =>
        usageOf(test.meta()).some(({ golden }) => golden === file),
      )
      return uses ? { root, testFile: moduleId } : []
    })

  const namedOwnersOf = (path: string): { root: string; testFile: string }[] =>
    [...configured.keys()].flatMap((project) => {
      const { root } = project.config
      const directory = goldenDirectory(project, configured)
      const owner = isInside(directory, path) ? ownerByName(portableRelative(directory, path)) : undefined
      return owner && existsSync(resolve(root, owner.testFile))
        ? { root, testFile: resolve(root, owner.testFile) }
        : []
    })

  const testsToRun = (path: string): string[] | undefined => {
    const owners = [...usersOf(path), ...namedOwnersOf(path)]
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
