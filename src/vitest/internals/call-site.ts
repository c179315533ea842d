// Where a test called us. Vitest tells only its own inline matchers.
import { fileURLToPath } from 'node:url'
import { type Format, stackBelow } from './stack.js'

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
  const stack =
    Reflect.get(assertion ?? {}, '__flags')?.error?.stack ??
    stackBelow(entry, assertion ? 6 : 1, firstFrameOnly())
  for (const frame of String(stack).matchAll(FRAME)) {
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

/** Each frame that Vitest formats costs a look into a source map. */
function firstFrameOnly(): Format | undefined {
  const format = Error.prepareStackTrace as Format | undefined
  return (
    format &&
    ((error, frames) =>
      format(error, frames.filter((frame) => !OWN_FRAME.test(frame.getFileName() ?? '')).slice(0, 1)))
  )
}
