// Where a test called us. Vitest tells only its own inline matchers.
import { fileURLToPath } from 'node:url'

export interface CallSite {
  readonly path: string
  readonly line: number
  readonly column: number
}

const FRAME = /^ +at (?:async )?(?:.*? \((.*):(\d+):(\d+)\)|(.*):(\d+):(\d+))$/gm
const OWN_FRAME = /^node:|[\\/]node_modules[\\/](?:vitest|@vitest|chai)[\\/]/

/**
 * The first frame below `entry` that is not Vitest's. Vitest's stacks have been through the source maps.
 * Under `rejects`, `resolves` and `poll` a matcher runs later, and Vitest keeps the stack on Chai's `assertion`.
 */
export function callSiteBelow(
  entry: (...args: never[]) => unknown,
  assertion?: object,
): CallSite | undefined {
  const holder: { stack?: string } = Reflect.get(assertion ?? {}, '__flags')?.error ?? {}
  if (holder.stack === undefined) {
    const { stackTraceLimit, prepareStackTrace } = Error
    // Each frame that is shown costs a look into a source map.
    const showFirst = (error: Error, frames: NodeJS.CallSite[]): unknown =>
      prepareStackTrace(
        error,
        frames.filter((frame) => !OWN_FRAME.test(frame.getFileName() ?? '')).slice(0, 1),
      )
    Object.assign(Error, {
      stackTraceLimit: assertion ? 6 : 1,
      prepareStackTrace: typeof prepareStackTrace === 'function' ? showFirst : undefined,
    })
    try {
      Error.captureStackTrace(holder, entry)
      holder.stack = String(holder.stack)
    } finally {
      Object.assign(Error, { stackTraceLimit, prepareStackTrace })
    }
  }
  for (const frame of String(holder.stack).matchAll(FRAME)) {
    const [file = '', line, column] = frame.slice(frame[1] === undefined ? 4 : 1)
    if (!OWN_FRAME.test(file))
      return {
        path: file.startsWith('file:') ? fileURLToPath(file) : file,
        line: Number(line),
        column: Number(column),
      }
  }
  return undefined
}
