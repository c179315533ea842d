// Vitest knows which fixtures a test asks for, but tells nobody before it sets them up. Its module graph has the
// code that it reads them from.
import { readFileSync } from '../../support/real-fs.js'

export interface Module {
  readonly file: string
  readonly imports: ReadonlySet<string>
  readonly exports?: object
  readonly meta?: { readonly code?: string; readonly sourceMap?: string }
}

interface WorkerState {
  readonly config: { readonly setupFiles: readonly string[] }
  readonly ctx: { readonly pool: string }
  readonly evaluatedModules?: {
    getModuleById(id: string): Module | undefined
    readonly idToModuleMap: ReadonlyMap<string, Module>
  }
}

function worker(): WorkerState {
  return Reflect.get(globalThis, '__vitest_worker__') as WorkerState
}

/** The code of a test file, of the setup files, and of all that they import from outside `node_modules`. */
export function* sourcesOf(testFile: string): Generator<string> {
  const { config, evaluatedModules } = worker()
  const ids = new Set([testFile, ...config.setupFiles])
  for (const id of ids) {
    const module = evaluatedModules?.getModuleById(id)
    // Without Vite's module runner there is no graph.
    yield module?.meta?.code ?? (id === testFile ? readFileSync(id, 'utf8') : '')
    for (const imported of module?.imports ?? []) if (!imported.includes('/node_modules/')) ids.add(imported)
  }
}

export function moduleAt(path: string): Module | undefined {
  return worker().evaluatedModules?.getModuleById(path.replaceAll('\\', '/'))
}

export function isVmPool(): boolean {
  return worker().ctx.pool.startsWith('vm')
}

/** Whether another module could call into this one. Without a graph, it is taken to be so. */
export function hasExports(path: string): boolean {
  const exports = moduleAt(path)?.exports
  return !exports || Object.keys(exports).length > 0
}
