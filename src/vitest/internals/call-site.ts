// Where a test called us. Vitest tells only its own inline matchers.
import { type CallSite, pathOf, traceFrame, UNTRACED } from './source-maps.js'
import { framesBelow, framesOf } from './stack.js'

const FRAME = /^ +at (?:async )?(?:.*? \((.*):(\d+):(\d+)\)|(.*):(\d+):(\d+))$/gm
const OWN_FILE = /^$|^node:|[\\/]node_modules[\\/](?:vitest|@vitest|chai)[\\/]/

/**
 * The first frame below `entry` that is not Vitest's.
 * Under `rejects`, `resolves` and `poll` a matcher runs later, and Vitest keeps the stack on Chai's `assertion`.
 */
export function callSiteBelow(
  entry: (...args: never[]) => unknown,
  assertion?: object,
): CallSite | undefined {
  const kept: Error | undefined = Reflect.get(assertion ?? {}, '__flags')?.error
  const frames = kept ? framesOf(kept) : framesBelow(entry, assertion ? 6 : 1)
  if (!frames) return siteInText(String(kept?.stack))
  const frame = frames.find((one) => !OWN_FILE.test(one.getFileName() ?? ''))
  return frame && traceFrame(frame)
}

/** The first frame of this error that is not Vitest's. It only serves messages. */
export function callSiteOf(error: Error): CallSite | undefined {
  return callSiteBelow(callSiteOf, { __flags: { error } })
}

/** For a stack that is already text. The position can name the golden, but is not certain enough to write to. */
function siteInText(stack: string): CallSite | undefined {
  for (const frame of stack.matchAll(FRAME)) {
    const [file = '', line, column] = frame.slice(frame[1] === undefined ? 4 : 1)
    if (!OWN_FILE.test(file))
      return { path: pathOf(file), line: Number(line), column: Number(column), original: () => UNTRACED }
  }
  return undefined
}
