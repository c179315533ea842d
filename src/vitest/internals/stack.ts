/** Makes a stack of its frames, as `Error.prepareStackTrace` does. */
export type Format = (error: Error, frames: NodeJS.CallSite[]) => unknown

/** The stack below `entry`, taken with settings of its own. */
export function stackBelow(
  entry: (...args: never[]) => unknown,
  limit: number,
  format: Format | undefined,
): unknown {
  const { stackTraceLimit, prepareStackTrace } = Error
  const holder: { stack?: unknown } = {}
  Object.assign(Error, { stackTraceLimit: limit, prepareStackTrace: format })
  try {
    Error.captureStackTrace(holder, entry)
    return holder.stack
  } finally {
    Object.assign(Error, { stackTraceLimit, prepareStackTrace })
  }
}
