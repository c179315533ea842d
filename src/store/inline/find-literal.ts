// Finds the literal of a call that has run, and refuses wherever it could be the wrong one.

import { cannotRecord } from '../../support/errors.js'
import { getOrCreate } from '../../support/multimap.js'
import { statSync } from '../../support/real-fs.js'
import { now, threadStart } from '../../support/real-node.js'
import { type CallIndex, type LiteralAddress, pathOf } from '../change.js'
import { FILE_CHANGED, readIfExists } from '../files.js'
import { isScriptName } from '../names.js'
import { callsIn, linesAbove, type SourceCall, type SourceCalls, textIn } from './source-calls.js'

/** Both count from 1. */
export interface Position {
  readonly line: number
  readonly column: number
}

/** A source as it was when it ran. */
export interface OriginalSource {
  /** Missing if only the file on disk can tell. */
  readonly source?: string | undefined
  /** Where its source map leads from the name of each method that may hold a literal. */
  readonly mapped?: readonly Position[]
  /** What ran was another file, made from some version of this one. */
  readonly isBuilt?: boolean
}

/** What is known of a call while it runs. */
export interface RunningCall {
  readonly address: LiteralAddress
  readonly method: string
  /** Whether options or property matchers come before the literal. */
  readonly hasOptions: boolean
  /** The text that its literal stands for, if it has one. */
  readonly stored: string | undefined
  original(): OriginalSource
}

export const BUILT =
  'this call ran from a build, which may be out of date. Import its source, or use a golden file'

/** Throws unless this call's literal is safe to rewrite. `file` is how errors name its source. */
export function findLiteral(running: RunningCall, file: string): { call: CallIndex; linesAbove: number } {
  const { address, method, hasOptions, stored } = running
  const { line } = address
  const refuse = (cause: string): never => {
    throw cannotRecord(cause, { file, line })
  }
  if (address.file.split('/').includes('node_modules'))
    refuse('this call is in node_modules. Call it from your own test')
  if (!isScriptName(address.file))
    refuse(
      'this kind of file is not written, only JS, TS, JSX and TSX. Write the literal by hand, or use a golden file',
    )
  const { source = sourceAsLoaded(pathOf(address), file), mapped, isBuilt } = running.original()
  if (isBuilt) refuse(BUILT)
  const parsed = callsIn(source ?? refuse(FILE_CHANGED), file)
  if (parsed.hasOddLineEnds)
    refuse(
      'this file holds U+2028, U+2029 or a lone CR, so its lines cannot be counted. Write that character as an escape',
    )
  const isSnapshot = address.kind === 'inline-snapshot'
  if (mapped && missedCalls(mapped, parsed).some((call) => call.isSnapshot === isSnapshot))
    refuse(
      line === 1
        ? 'columns on the first line of this file cannot be counted. Move the call to a later line'
        : "this file's source map is wrong, so the call cannot be found. Update without coverage, or have each Vite plugin that changes it return a map",
    )
  const index = indexAt(address, parsed)
  const call = parsed.calls[index]
  if (isSnapshot && !method.endsWith('InlineSnapshot'))
    refuse(`the call of ${method}() cannot be found. Give the matcher a name that ends in InlineSnapshot`)
  if (call?.method !== method)
    return refuse(
      `the call of ${method}() was not found here. Call it by its name, in a file with a source map, or use a golden file`,
    )
  if (call.interpolates)
    refuse(
      `the golden holds \${}, which an update would lose. Write << name >> there, and pass the value in vars`,
    )
  if (call.otherArguments !== Number(hasOptions) || (stored !== undefined && !call.literal))
    refuse(
      `the golden is not a literal in this call, as in a wrapper that passes it on. Give ${method}() the literal itself`,
    )
  if (textIn(call) !== stored) refuse(FILE_CHANGED)
  return { call: { index, frame: parsed.frame }, linesAbove: linesAbove(call, parsed) }
}

/**
 * The text of a module that Node has loaded by itself, and so kept no copy of. Undefined if the file was saved after
 * this worker started, as it may then differ from what ran.
 */
function sourceAsLoaded(path: string, file: string): string | undefined {
  const source = String(readIfExists(path, file) ?? '')
  const changed = statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0
  // A time in the future comes from another machine's clock, and says nothing.
  return changed > threadStart() && changed < now() + 1000 ? undefined : source
}

const missedByMap = new WeakMap<readonly Position[], SourceCall[]>()

/**
 * The calls that the source map does not lead to. If there are any, a Vite plugin has moved lines without saying so,
 * and a stack frame may point at the call next to the one that ran.
 */
function missedCalls(mapped: readonly Position[], source: SourceCalls): SourceCall[] {
  return getOrCreate(missedByMap, mapped, () => {
    const reached = new Set(mapped.map((position) => indexAt(position, source)))
    return source.calls.filter((_, index) => !reached.has(index))
  })
}

function indexAt({ line, column }: Position, { calls, lineStarts }: SourceCalls): number {
  const offset = (lineStarts[line - 1] ?? Number.NaN) + column - 1
  if (offset >= (lineStarts[line] ?? Number.POSITIVE_INFINITY)) return -1
  return calls.findIndex(({ from, to }) => from <= offset && offset < to)
}
