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
  return kept ? callSiteOf(kept, false) : siteIn(framesBelow(entry, assertion ? 6 : 1))
}

/** The call of an inline snapshot, from the error that Vitest keeps for that. A custom matcher's own frames are passed. */
export function callSiteOf(
  error: Error,
  isCustomMatcher: boolean,
  frames = framesOf(error),
): CallSite | undefined {
  if (!frames) return siteInText(String(error.stack))
  const start = isCustomMatcher
    ? frames.findIndex((one) => one.getFunctionName()?.includes('_EXTEND_ASSERTION_'))
    : -1
  return siteIn(frames.slice(start + 1))
}

function siteIn(frames: readonly NodeJS.CallSite[]): CallSite | undefined {
  const frame = frames.find((one) => !OWN_FILE.test(one.getFileName() ?? ''))
  return frame && traceFrame(frame)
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
