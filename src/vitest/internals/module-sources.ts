// Vitest knows which fixtures a test asks for, but tells nobody before it sets them up. Its module graph has the
// code that it reads them from.
import { readFileSync } from '../../support/real-fs.js'

interface Module {
  readonly imports: ReadonlySet<string>
  readonly meta?: { readonly code?: string }
}

interface WorkerState {
  readonly config: { readonly setupFiles: readonly string[] }
  readonly evaluatedModules?: {
    getModuleById(id: string): Module | undefined
    getModuleSourceMapById(
      id: string,
    ): { readonly map: { readonly sourcesContent?: readonly (string | null)[] } } | null
  }
}

/** The code of a test file, of the setup files, and of all that they import from outside `node_modules`. */
export function* sourcesOf(testFile: string): Generator<string> {
  const { config, evaluatedModules } = Reflect.get(globalThis, '__vitest_worker__') as WorkerState
  const ids = new Set([testFile, ...config.setupFiles])
  for (const id of ids) {
    const module = evaluatedModules?.getModuleById(id)
    // Without Vite's module runner there is no graph.
    yield module?.meta?.code ?? (id === testFile ? readFileSync(id, 'utf8') : '')
    for (const imported of module?.imports ?? []) if (!imported.includes('/node_modules/')) ids.add(imported)
  }
}

/** A file's source as it was when it ran, which only its source map has. */
export function originalSource(path: string): string | undefined {
  const { evaluatedModules } = Reflect.get(globalThis, '__vitest_worker__') as WorkerState
  const sources = evaluatedModules?.getModuleSourceMapById(path.replaceAll('\\', '/'))?.map.sourcesContent
  return (sources?.length === 1 && sources[0]) || undefined
}
