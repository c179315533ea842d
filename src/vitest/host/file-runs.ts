import type { TestCase, TestModule, TestSuite } from 'vitest/node'
import { fromHere, portableRelative } from '../../store/files.js'
import { stemsOf } from '../../store/names.js'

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
        [...stemsOf(titledIn(module))].map(([titled, stem]) => [(titled as TitledEntity).entity, stem]),
      ),
    }))
}

interface TitledEntity {
  readonly entity: TestCase | TestSuite
  readonly name: string
  readonly tasks?: readonly TitledEntity[]
}

function titledIn({ children }: TestModule | TestSuite): TitledEntity[] {
  return children.array().map((entity) => ({
    entity,
    name: entity.name,
    ...(entity.type === 'suite' && { tasks: titledIn(entity) }),
  }))
}

export function moduleName({ project, moduleId }: TestModule): string {
  return `${project.name ? `[${project.name}] ` : ''}${fromHere(moduleId)}`
}
