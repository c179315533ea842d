// Finds the literal of a call that has run, and refuses wherever it could be the wrong one.

import { firstIndexWhere } from '../../support/binary-search.js'
import { GoldenError, type Place } from '../../support/errors.js'
import { getOrCreate } from '../../support/multimap.js'
import { isScriptName } from '../names.js'
import { goldenIn } from './literal-text.js'
import { callsIn, OWN_METHODS, type SourceCall, type SourceCalls } from './source-calls.js'

/** Both count from 1. */
export interface Position {
  readonly line: number
  readonly column: number
}

/** What is known of a call while it runs. */
export interface RunningCall extends Position {
  /** The source's path from the root. */
  readonly file: string
  readonly method: string
  readonly hasOptions: boolean
  readonly golden: string | undefined
}

/** Finds a literal again, also after others in its file have been rewritten. */
export interface LiteralAddress {
  readonly file: string
  readonly index: number
  /** A digest of the source without its literals. If that has changed, `index` may mean another call. */
  readonly frame: string
}

/** An inline golden is named after the position of its call, as a golden file is after its path. */
export function inlineName({ file, line, column }: RunningCall): string {
  return `${file}:${line}:${column}`
}

export function parseInlineName(name: string): { file: string; line: number } | undefined {
  const [, file, line] = /^(.*):(\d+):\d+$/s.exec(name) ?? []
  return file === undefined ? undefined : { file, line: Number(line) }
}

/** How many lines of the source come before the golden's first. */
export function linesAbove({ literal, to }: SourceCall, { lineStarts }: SourceCalls): number {
  const offset = literal?.start ?? to
  const line = firstIndexWhere(lineStarts, (start) => start > offset) - 1
  return line + (literal ? goldenIn(literal.value).skipped : 1)
}

const checkedMaps = new WeakMap<readonly Position[], boolean>()

/**
 * Whether the source map leads to each of our calls. If not, a Vite plugin has moved lines without saying so, and
 * a stack frame may point at the call next to the one that ran.
 */
function reachesEveryCall(mapped: readonly Position[], source: SourceCalls): boolean {
  return getOrCreate(checkedMaps, mapped, () => {
    const reached = new Set(mapped.map((position) => indexAt(position, source)))
    return source.calls.every(({ method }, index) => reached.has(index) || !OWN_METHODS.includes(method))
  })
}

function indexAt({ line, column }: Position, { calls, lineStarts }: SourceCalls): number {
  const offset = (lineStarts[line - 1] ?? Number.NaN) + column - 1
  if (offset >= (lineStarts[line] ?? Number.POSITIVE_INFINITY)) return -1
  return calls.findIndex(({ from, to }) => from <= offset && offset < to)
}

/**
 * Throws unless this call's literal is safe to rewrite. `source` is the file as it ran, if that is known. `mapped` are
 * the places that its source map gives for the names of our methods, and `isBuilt` says that a build of it ran.
 */
export function findLiteral(
  source: string | undefined,
  running: RunningCall,
  shownFile: string,
  { mapped, isBuilt }: { readonly mapped?: readonly Position[]; readonly isBuilt?: boolean } = {},
): { address: LiteralAddress; linesAbove(): number } {
  const { file, line, method, hasOptions, golden } = running
  const refuse = (cause: string): never => {
    throw cannotRecord(cause, { file: shownFile, line })
  }
  if (file.split('/').includes('node_modules'))
    refuse('this call is in node_modules. Call it from your own test')
  if (!isScriptName(file))
    refuse(
      'this kind of file is not written, only JS, TS, JSX and TSX. Write the literal by hand, or use a golden file',
    )
  if (isBuilt) refuse(BUILT)
  if (source === undefined) return refuse(CHANGED)
  const parsed = callsIn(source, shownFile)
  if (parsed.hasOddLineEnds)
    refuse(
      'this file holds U+2028, U+2029 or a lone CR, so its lines cannot be counted. Write that character as an escape',
    )
  if (mapped && !reachesEveryCall(mapped, parsed))
    refuse(
      line === 1
        ? 'columns on the first line of this file cannot be counted. Move the call to a later line'
        : "this file's source map is wrong, so the call cannot be found. Update without coverage, or have each Vite plugin that changes it return a map",
    )
  const index = indexAt(running, parsed)
  const call = parsed.calls[index]
  if (call?.method !== method)
    return refuse(
      `the call of ${method}() was not found here. Call it by its name, in a file with a source map, or use a golden file`,
    )
  if (call.interpolates)
    refuse(
      `the golden holds \${}, which an update would lose. Write << name >> there, and pass the value in vars`,
    )
  if (
    call.arity !== Number(hasOptions) + Number(golden !== undefined) ||
    (golden !== undefined && !call.literal)
  ) {
    refuse(
      `the golden is not a literal in this call, as in a wrapper that passes it on. Give ${method}() the literal itself`,
    )
  }
  if (call.literal?.value !== golden) refuse(CHANGED)
  return { address: { file, index, frame: parsed.frame }, linesAbove: () => linesAbove(call, parsed) }
}

export const BUILT =
  'this call ran from a build, which may be out of date. Import its source, or use a golden file'
export const CHANGED = 'the file has changed since the test ran. Run the test again'

export function cannotRecord(cause: string, place: Place): GoldenError {
  return new GoldenError(`cannot record: ${cause}.`, place)
}
