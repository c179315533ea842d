import { splitGolden } from '../language/golden-text.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { placeIn } from '../support/origin.js'
import { describeValue } from '../support/user-values.js'
import { asList } from './options.js'
import type { Settings } from './settings.js'

/** Passes the lines of a golden through the user's callbacks, in order. */
export function applyCallbacks(
  lines: readonly string[],
  kind: 'edit' | 'onStore',
  { options, context }: Settings,
): readonly string[] {
  const callbacks = asList(options[kind])
  if (callbacks.length === 0) return lines
  let text = lines.map((line) => `${line}\n`).join('')
  for (const [at, callback] of callbacks.entries()) {
    const failure = (what: string, cause?: unknown): GoldenError =>
      new GoldenError(`${kind} callback ${at + 1} ${what}`, placeIn(context.origin), cause ? { cause } : {})
    try {
      text = callback(text)
    } catch (error) {
      throw failure(`threw: ${messageOf(error)}`, error)
    }
    if (typeof text !== 'string')
      throw failure(`returned ${describeValue(text)}. It must return the golden's text as a string.`)
  }
  return splitGolden(text)
}
