// A warning is something that could hide a mistake in a test that passes. Any code can raise one here.
import { processWide } from './process-wide.js'
import { describeValue } from './user-values.js'

/** A function is called when the test ends, and returns undefined if the problem has gone by then. */
export type Warning = string | (() => string | undefined)

const state = processWide('warnings', () => ({
  take: undefined as ((warning: Warning) => boolean) | undefined,
}))

/** Sends warnings to the running test. `take` returns false if there is none, and Node then prints the warning. */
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
