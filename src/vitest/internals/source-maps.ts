// From the code that ran back to its source. Vite does this too, but only while it formats a whole stack frame.
import type { SourceMapPayload } from 'node:module'
import { decode, type SourceMapMappings } from '@jridgewell/sourcemap-codec'
import { compiledOf } from './module-sources.js'

/** Both count from 1. */
interface Position {
  readonly line: number
  readonly column: number
}

export interface Original {
  readonly source: string
  /** Where the map leads from each of the words in the code that ran. */
  readonly mapped: Position[] | undefined
}

const decoded = new WeakMap<SourceMapPayload, SourceMapMappings>()
const originals = new WeakMap<SourceMapPayload, Original>()

function trace(map: SourceMapPayload, line: number, column: number): Position | undefined {
  const lines = decoded.get(map) ?? decode(map.mappings)
  decoded.set(map, lines)
  const segment = lines[line - 1]?.findLast((one) => one[0] < column)
  return segment && segment.length !== 1 ? { line: segment[2] + 1, column: segment[3] + 1 } : undefined
}

/** Undefined unless the module's map leads from there to the module's own file. */
export function positionIn(id: string, line: number, column: number): Position | undefined {
  const compiled = compiledOf(id)
  return compiled?.sourcePath === id ? trace(compiled.map, line, column) : undefined
}

/** A file's source as it was when it ran, which only its source map has. */
export function originalOf(path: string, words: readonly string[]): Original | undefined {
  const { map, code } = compiledOf(path.replaceAll('\\', '/')) ?? {}
  const source = map?.sourcesContent[0]
  if (!map || !source) return undefined
  if (!originals.has(map)) {
    const regex = new RegExp(`\\b(?:${words.join('|')})\\b`, 'g')
    const mapped = code
      ?.split('\n')
      .flatMap((text, at) =>
        [...text.matchAll(regex)].flatMap(({ index }) => trace(map, at + 1, index + 1) ?? []),
      )
    originals.set(map, { source, mapped })
  }
  return originals.get(map)
}
