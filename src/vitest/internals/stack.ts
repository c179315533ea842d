// A stack's frames as V8 has them. Vite is slow to format one, and its text does not say which file ran.

export function framesBelow(entry: (...args: never[]) => unknown, limit: number): NodeJS.CallSite[] {
  const { stackTraceLimit, prepareStackTrace } = Error
  const holder: { stack?: unknown } = {}
  Error.stackTraceLimit = limit
  Error.prepareStackTrace = (_, frames) => frames
  try {
    Error.captureStackTrace(holder, entry)
    return Array.isArray(holder.stack) ? holder.stack : []
  } finally {
    Object.assign(Error, { stackTraceLimit, prepareStackTrace })
  }
}

/**
 * Undefined once the error's stack has been read. V8 formats a stack on the first read that does not throw, so this
 * leaves it to be formatted as usual.
 */
export function framesOf(error: Error): NodeJS.CallSite[] | undefined {
  const { prepareStackTrace } = Error
  Error.prepareStackTrace = (_, frames) => {
    throw frames
  }
  try {
    void error.stack
    return undefined
  } catch (frames) {
    return frames as NodeJS.CallSite[]
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
}
