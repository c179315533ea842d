// Vitest knows which fixtures a test asks for, but tells nobody before it sets them up. Its module graph has the
// code that it reads them from.
import type { SourceMapPayload, SourceMapping } from 'node:module'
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
    getModuleSourceMapById(id: string): { readonly map: SourceMapPayload } | null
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

export interface Original {
  readonly source: string
  /** Where the map leads from each of the words in the code that ran. */
  readonly mapped: { line: number; column: number }[] | undefined
}

const originals = new WeakMap<object, Original>()

/** A file's source as it was when it ran, which only its source map has. */
export function originalOf(path: string, words: readonly string[]): Original | undefined {
  const { evaluatedModules } = worker()
  const id = path.replaceAll('\\', '/')
  const map = evaluatedModules?.getModuleSourceMapById(id)?.map
  const [source, ...others] = map?.sourcesContent ?? []
  if (!map || !source || others.length > 0) return undefined
  if (!originals.has(map)) {
    const decoded = new (process.getBuiltinModule('node:module').SourceMap)(map)
    const regex = new RegExp(`\\b(?:${words.join('|')})\\b`, 'g')
    const mapped = evaluatedModules
      ?.getModuleById(id)
      ?.meta?.code?.split('\n')
      .flatMap((code, line) =>
        [...code.matchAll(regex)].map(({ index }) => {
          const { originalLine = -1, originalColumn = -1 } = decoded.findEntry(
            line,
            index,
          ) as Partial<SourceMapping>
          return { line: originalLine + 1, column: originalColumn + 1 }
        }),
      )
    originals.set(map, { source, mapped })
  }
  return originals.get(map)
}
