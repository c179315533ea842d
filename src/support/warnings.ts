// A warning is something that could hide a mistake in a test that passes. Code that knows no test raises it here.
import { processWide } from './process-wide.js'
import { describeValue } from './user-values.js'

/** A function is asked when the test ends, and says nothing if all is well by then. */
export type Warning = string | (() => string | undefined)

const state = processWide('warnings', () => ({
  take: undefined as ((warning: Warning) => boolean) | undefined,
}))

/** `take` returns false where no test is running. */
export function routeWarnings(take: (warning: Warning) => boolean): void {
  state.take = take
}

export function warn(warning: Warning): void {
  if (!state.take?.(warning) && typeof warning === 'string') process.emitWarning(warning, 'GoldenWarning')
}

export function warnOfExtra(
  call: string,
  extra: readonly unknown[],
  wayOut = 'Call it once for each.',
): void {
  if (extra.length > 0) warn(`${call}() ignores its further argument ${describeValue(extra[0])}. ${wayOut}`)
}
