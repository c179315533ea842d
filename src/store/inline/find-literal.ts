// From a call that has run to its literal in the source.
import { GoldenError, type Place } from '../../support/errors.js'
import { goldenIn } from './literal-text.js'
import { type Call, callsIn, OWN_METHODS, type SourceCalls } from './source-calls.js'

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
  readonly frame: string
}

/** An inline golden's name, where a file's has its path. */
export function inlineName({ file, line, column }: RunningCall): string {
  return `${file}:${line}:${column}`
}

export function parseInlineName(name: string): { file: string; line: number } | undefined {
  const [, file, line] = /^(.*):(\d+):\d+$/s.exec(name) ?? []
  return file === undefined ? undefined : { file, line: Number(line) }
}

/** How many lines of the source come before the golden's first. */
export function linesAbove({ literal, to }: Call, { lineStarts }: SourceCalls): number {
  const line = lineStarts.findLastIndex((start) => start <= (literal?.start ?? to))
  return line + (literal ? goldenIn(literal.value).skipped : 1)
}

const verdicts = new WeakMap<readonly Position[], boolean>()

/** A plugin that moves lines and gives no source map makes a frame point at the neighbouring call. */
function reachesEveryCall(mapped: readonly Position[], source: SourceCalls): boolean {
  if (!verdicts.has(mapped)) {
    const reached = new Set(mapped.map((position) => indexAt(position, source)))
    verdicts.set(
      mapped,
      source.calls.every(({ method }, index) => reached.has(index) || !OWN_METHODS.includes(method)),
    )
  }
  return verdicts.get(mapped) === true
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

export function sharedBy(users: readonly string[]): string {
  return `${[...new Set(users)].join(' and ')} share this call, and need different goldens. Pass what differs in vars, or use golden files with suffix()`
}
