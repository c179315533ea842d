// From the code that ran back to its source. Vite does this only while it formats a whole stack frame, and some of its
// versions read a map as Latin-1.
import { dirname, resolve } from 'node:path'
import { decode } from '@jridgewell/sourcemap-codec'
import { once } from '../../support/once.js'
import { compiledModules, type Module, moduleAt } from './module-sources.js'

/** Line and column count from 1. */
export interface CallSite {
  readonly path: string
  readonly line: number
  readonly column: number
}

export interface Original {
  /** Undefined if only the file on disk can tell. */
  readonly source: string | undefined
  /** Where the map leads from each of the words in the code that ran. */
  readonly mapped: CallSite[] | undefined
}

const MAP_COMMENT = /^\/\/# sourceMappingURL=data:application\/json;base64,(.*)/gm

class SourceMap {
  readonly paths: string[]
  readonly #contents: readonly (string | null)[]
  readonly #lines: () => ReturnType<typeof decode>
  readonly #originals = new Map<string, Original>()

  constructor(
    file: string,
    private readonly code: string,
    json: string,
  ) {
    const { sources = [], sourcesContent = [], mappings = '' } = JSON.parse(json)
    this.paths = sources.map((source: string | null) => resolve(dirname(file), source ?? ''))
    this.#contents = sourcesContent
    this.#lines = once(() => decode(mappings))
  }

  trace(line: number, column: number): CallSite | undefined {
    const segment = this.#lines()[line - 1]?.findLast((one) => one[0] < column)
    return segment && segment.length !== 1
      ? { path: this.paths[segment[1]] as string, line: segment[2] + 1, column: segment[3] + 1 }
      : undefined
  }

  originalOf(path: string, words: readonly string[]): Original {
    const original = this.#originals.get(path) ?? {
      source: this.#contents[this.paths.indexOf(path)] || undefined,
      mapped: this.#traceAll(words).filter((site) => site.path === path),
    }
    this.#originals.set(path, original)
    return original
  }

  #traceAll(words: readonly string[]): CallSite[] {
    const regex = new RegExp(`\\b(?:${words.join('|')})\\b`, 'g')
    return this.code
      .split('\n')
      .flatMap((text, at) =>
        [...text.matchAll(regex)].flatMap(({ index }) => this.trace(at + 1, index + 1) ?? []),
      )
  }
}

const maps = new WeakMap<object, SourceMap | undefined>()

function mapOf(module: Module | undefined): SourceMap | undefined {
  if (!module?.meta?.code) return undefined
  const { file, meta } = module
  if (!maps.has(meta)) maps.set(meta, readMap(file, module.meta.code))
  return maps.get(meta)
}

function readMap(file: string, code: string): SourceMap | undefined {
  const comment = [...code.matchAll(MAP_COMMENT)].at(-1)
  if (!comment) return undefined
  try {
    return new SourceMap(
      file,
      code.slice(0, comment.index),
      Buffer.from(comment[1] as string, 'base64').toString(),
    )
  } catch {
    return undefined
  }
}

/** Undefined unless Vite has compiled that module, and its map leads somewhere from there. */
export function traceFrame(frame: NodeJS.CallSite): CallSite | undefined {
  return mapOf(moduleAt(frame.getFileName() ?? ''))?.trace(
    frame.getLineNumber() ?? 0,
    frame.getColumnNumber() ?? 0,
  )
}

/** A file's source as it was when it ran, or when a build of it was made. Only a source map has that. */
export function originalOf(path: string, words: readonly string[]): Original {
  const own = moduleAt(path)
  const modules = own ? [own] : compiledModules()
  const map = modules.map(mapOf).find((one) => one?.paths.includes(path))
  if (map) return map.originalOf(path, words)
  // A build that Node has loaded by itself may be of another version of the file.
  return { source: undefined, mapped: own || modules.length === 0 ? undefined : [] }
}
