import { splitGolden } from '../language/golden-text.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { placeIn } from '../support/origin.js'
import { describeValue } from '../support/user-values.js'
import type { Settings } from './settings.js'

/** Passes the lines of a golden through the user's callbacks, in order. */
export function applyCallbacks(
  lines: readonly string[],
  kind: 'edit' | 'onStore',
  { options, context }: Settings,
): readonly string[] {
  const callbacks = options[kind] ?? []
  if (callbacks.length === 0) return lines
  const text = callbacks.reduce(
    (before: string, callback, at) => {
      const fail = (what: string, cause?: unknown): never => {
        throw new GoldenError(
          `${kind} callback ${at + 1} ${what}`,
          placeIn(context.origin),
          cause ? { cause } : undefined,
        )
      }
      let after: unknown
      try {
        after = callback(before)
      } catch (error) {
        fail(`threw: ${messageOf(error)}`, error)
      }
      return typeof after === 'string'
        ? after
        : fail(`returned ${describeValue(after)}. It must return the golden's text as a string.`)
    },
    lines.map((line) => `${line}\n`).join(''),
  )
  return splitGolden(text)
}
