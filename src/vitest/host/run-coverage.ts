// A test that seems gone may have been renamed, and takes its goldens along only when it runs under the new name.
// So an update deletes them only if no filter can have kept that test from running.
import type { TestSpecification, Vitest } from 'vitest/node'
import { narrowsTheGlobs, picksTests } from '../internals/host-state.js'
import type { FileRun } from './file-runs.js'

export interface RunCoverage {
  /** No filter left out a test of the files that ran. */
  readonly everyTest: boolean
  /** Every test file of every project ran. */
  readonly everyFile: boolean
}

/** Call it when the run starts, and its result when it ends: a shard starts with files that it will not run. */
export async function coverageOf(
  vitest: Vitest,
  specifications: readonly TestSpecification[],
): Promise<(ran: readonly FileRun[]) => RunCoverage> {
  const everyTest = !vitest.getGlobalTestNamePattern() && !picksTests(vitest, specifications)
  if (!everyTest || leavesOutProjects(vitest) || narrowsTheGlobs(vitest))
    return () => ({ everyTest, everyFile: false })
  const keyOf = ({ project, moduleId }: Pick<TestSpecification, 'project' | 'moduleId'>): string =>
    `${project.name}\0${moduleId}`
  const all = (await vitest.globTestSpecifications()).filter(({ pool }) => pool !== 'typescript')
  return (ran) => {
    const done = new Set(ran.map(({ module }) => keyOf(module)))
    return { everyTest, everyFile: all.every((one) => done.has(keyOf(one))) }
  }
}

export function leavesOutProjects(vitest: Vitest): boolean {
  return [vitest.config.project ?? []].flat().length > 0
}

/** A worker takes each entry that it has not used for obsolete. It cannot know who else uses that `.snap` file. */
export async function sharedSnapFiles(vitest: Vitest): Promise<string[] | 'all'> {
  if (leavesOutProjects(vitest)) return 'all'
  const all = (await vitest.globTestSpecifications()).filter(({ pool }) => pool !== 'typescript')
  const paths = all.map(({ project, moduleId }) =>
    vitest.snapshot.resolvePath(moduleId, { config: project.serializedConfig }),
  )
  return paths.sort().filter((path, at) => path === paths[at + 1])
}
