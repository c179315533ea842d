import type { TestCase, TestModule, TestSuite } from 'vitest/node'
import { portableRelative } from '../../store/files.js'
import { stemsOf } from '../../store/names.js'
import { fileRunName } from '../messages.js'

/** One test file in one project, with the name that each of its suites and tests gives its goldens. */
export interface FileRun {
  readonly module: TestModule
  readonly testFile: string
  readonly stems: ReadonlyMap<TestCase | TestSuite, string>
}

export function fileRunsOf(modules: readonly TestModule[]): FileRun[] {
  return modules
    .filter((module) => !('typecheck' in module.meta()))
    .map((module) => ({
      module,
      testFile: portableRelative(module.project.config.root, module.moduleId),
      stems: new Map(
        [...stemsOf(titledIn(module))].map(([titled, stem]) => [(titled as Entry).entity, stem]),
      ),
    }))
}

interface Entry {
  readonly entity: TestCase | TestSuite
  readonly name: string
  readonly tasks?: readonly Entry[]
}

function titledIn({ children }: TestModule | TestSuite): Entry[] {
  return children.array().map((entity) => ({
    entity,
    name: entity.name,
    ...(entity.type === 'suite' && { tasks: titledIn(entity) }),
  }))
}

export function moduleName({ project, moduleId }: TestModule): string {
  return fileRunName(project.name, moduleId)
}
