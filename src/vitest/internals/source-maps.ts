// From the code that ran back to its source. Vite does this only while it formats a whole stack frame, and some of its
// versions read a map as Latin-1.

import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { SourceMapMappings } from '@jridgewell/sourcemap-codec'
import type { OriginalSource } from '../../store/inline/find-literal.js'
import { METHODS } from '../../store/inline/source-calls.js'
import { orUndefined } from '../../support/errors.js'
import { loadSourceMapCodec } from '../../support/lazy-imports.js'
import { once } from '../../support/once.js'
import { parseJson } from '../../support/real-json.js'
import { isVmPool, type Module, moduleAt } from './module-sources.js'

const { findSourceMap } = process.getBuiltinModule('node:module')

/** Line and column count from 1. */
interface SourcePosition {
  readonly path: string
  readonly line: number
  readonly column: number
}

export interface CallSite extends SourcePosition {
  original(): OriginalSource
}

export const UNTRACED: OriginalSource = { mapped: [] }

const MAP_COMMENT = /^\/\/# sourceMappingURL=data:application\/json;base64,(.*)/gm
const AWAITING = /^[?.\s]*(?:resolves|rejects)[\s)]*\??\.\s*/

class SourceMap {
  readonly #paths: string[]
  readonly #contents: readonly (string | null)[]
  readonly #lines: () => SourceMapMappings
  readonly #code: readonly string[]
  #original: OriginalSource | undefined

  constructor(
    private readonly file: string,
    code: string,
    json: string,
  ) {
    const { sources = [], sourcesContent = [], mappings = '' } = parseJson(json)
    this.#paths = sources.map((source: string | null) => resolve(dirname(file), source?.split('?')[0] ?? ''))
    this.#code = code.split('\n')
    this.#contents = sourcesContent
    this.#lines = once(() => loadSourceMapCodec().decode(mappings))
  }

  /** A frame at `resolves` or `rejects` moves on to the matcher's name, as compilers map only that one well. */
  traceCall(line: number, column: number): SourcePosition | undefined {
    const before = (this.#code[line - 1] ?? '').slice(0, column - 1)
    const rest = this.#code
      .slice(line - 1, line + 2)
      .join('\n')
      .slice(before.length)
    const passed = (before + (AWAITING.exec(rest)?.[0] ?? '')).split('\n')
    return this.#trace(line + passed.length - 1, (passed.at(-1) as string).length + 1)
  }

  #trace(line: number, column: number): SourcePosition | undefined {
    const segment = this.#lines()[line - 1]?.findLast((one) => one[0] < column)
    return segment && segment.length !== 1
      ? { path: this.#paths[segment[1]] as string, line: segment[2] + 1, column: segment[3] + 1 }
      : undefined
  }

  /** The source of the module's own file. The map may list others too. */
  original(): OriginalSource {
    const path = resolve(this.file)
    this.#original ??= {
      source: this.#contents[this.#paths.indexOf(path)] || undefined,
      mapped: this.#traceMethods().filter((site) => site.path === path),
    }
    return this.#original
  }

  #traceMethods(): SourcePosition[] {
    const regex = new RegExp(`\\b(?:${METHODS})\\b`, 'g')
    return this.#code.flatMap((text, at) =>
      [...text.matchAll(regex)].flatMap(({ index }) => this.#trace(at + 1, index + 1) ?? []),
    )
  }
}

const maps = new WeakMap<object, SourceMap | undefined>()

function mapOf({ file, meta }: Module): SourceMap | undefined {
  if (!meta) return undefined
  if (!maps.has(meta)) maps.set(meta, readMap(file, meta))
  return maps.get(meta)
}

/** Vitest 5.1 keeps the map beside the code, and earlier versions in a comment at its end. */
function readMap(file: string, { code = '', sourceMap }: NonNullable<Module['meta']>): SourceMap | undefined {
  const comment = sourceMap ? undefined : [...code.matchAll(MAP_COMMENT)].at(-1)
  const json = sourceMap ?? Buffer.from(comment?.[1] ?? '', 'base64').toString()
  return orUndefined(() => new SourceMap(file, code.slice(0, comment?.index), json))
}

export function traceFrame(frame: NodeJS.CallSite): CallSite {
  const name = frame.getFileName() ?? ''
  const module = moduleAt(name)
  const isCompiled = module?.meta?.code !== undefined
  const ran = {
    path: isCompiled ? resolve(module.file) : pathOf(name),
    line: frame.getLineNumber() ?? 0,
    column: frame.getColumnNumber() ?? 0,
  }
  const map = isCompiled ? mapOf(module) : undefined
  const spot = isCompiled ? map?.traceCall(ran.line, ran.column) : traceInNode(name, ran)
  if (!spot) return { ...ran, original: () => UNTRACED }
  if (spot.path !== ran.path) return { ...spot, original: () => ({ isBuilt: true }) }
  return { ...spot, original: () => map?.original() ?? {} }
}

/** For a module that Node has loaded by itself. It has a map if a loader changed it, or if it is a build. */
function traceInNode(name: string, ran: SourcePosition): SourcePosition | undefined {
  const entry = findSourceMap(name)?.findEntry(ran.line - 1, ran.column - 1)
  // A vm pool puts its wrapper in front of the first line of a CommonJS module.
  if (!entry) return ran.line === 1 && isVmPool() ? undefined : ran
  return 'originalSource' in entry
    ? { path: pathOf(entry.originalSource), line: entry.originalLine + 1, column: entry.originalColumn + 1 }
    : undefined
}

export function pathOf(name: string): string {
  return name.startsWith('file:') ? fileURLToPath(name) : name
}
