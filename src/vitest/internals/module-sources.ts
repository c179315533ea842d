// Vitest knows which fixtures a test asks for, but tells nobody before it sets them up. Its module graph has the
// code that it reads them from.
import type { SourceMapPayload } from 'node:module'
import { readFileSync } from '../../support/real-fs.js'

interface Module {
  readonly imports: ReadonlySet<string>
  readonly exports?: object
  readonly meta?: { readonly code?: string }
}

interface WorkerState {
  readonly config: { readonly setupFiles: readonly string[] }
  readonly evaluatedModules?: {
    getModuleById(id: string): Module | undefined
    getModuleSourceMapById(
      id: string,
    ): { readonly map: SourceMapPayload; readonly resolvedSources?: readonly string[] } | null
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

/** Whether another module could call into this one. Without a graph, it is taken to be so. */
export function hasExports(path: string): boolean {
  const { evaluatedModules } = worker()
  const exports = evaluatedModules?.getModuleById(path.replaceAll('\\', '/'))?.exports
  return !exports || Object.keys(exports).length > 0
}

/** The code that ran for a module, with its source map. Undefined unless that leads to one source. */
export function compiledOf(
  id: string,
): { code: string | undefined; map: SourceMapPayload; sourcePath: string | undefined } | undefined {
  const { evaluatedModules } = worker()
  const { map, resolvedSources } = evaluatedModules?.getModuleSourceMapById(id) ?? {}
  if (map?.sourcesContent?.length !== 1) return undefined
  return { code: evaluatedModules?.getModuleById(id)?.meta?.code, map, sourcePath: resolvedSources?.[0] }
}
