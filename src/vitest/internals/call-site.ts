// Where a test called us. Vitest tells only its own inline matchers.
import { isUtf8 } from 'node:buffer'
import { fileURLToPath } from 'node:url'
import { existsSync } from '../../support/real-fs.js'
import { type CallSite, traceFrame } from './source-maps.js'
import { type Format, stackBelow } from './stack.js'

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
  const kept = Reflect.get(assertion ?? {}, '__flags')?.error?.stack
  const stack = kept ?? stackBelow(entry, assertion ? 6 : 1, siteOrFirstFrame(Error.prepareStackTrace))
  if (typeof stack === 'object') return stack as CallSite
  for (const frame of String(stack).matchAll(FRAME)) {
    const [file = '', line, column] = frame.slice(frame[1] === undefined ? 4 : 1)
    if (!OWN_FRAME.test(file))
      return {
        path: file.startsWith('file:') ? fileURLToPath(file) : asOnDisk(file),
        line: Number(line),
        column: Number(column),
      }
  }
  return undefined
}

/** Where Vite has read a map as Latin-1, so it has the part of the path that the map gives. */
function asOnDisk(path: string): string {
  const decoded = path.replace(/[\x80-\xff]+/g, (run) => {
    const bytes = Buffer.from(run, 'latin1')
    return isUtf8(bytes) ? bytes.toString() : run
  })
  return decoded === path || existsSync(path) ? path : decoded
}

/** Vite is slow to format a frame, so it gets only one, and only if its module was not compiled by Vite. */
function siteOrFirstFrame(format: Format | undefined): Format | undefined {
  return (
    format &&
    ((error, frames) => {
      const frame = frames.find((one) => !OWN_FRAME.test(one.getFileName() ?? ''))
      return frame ? (traceFrame(frame) ?? format(error, [frame])) : ''
    })
  )
}
