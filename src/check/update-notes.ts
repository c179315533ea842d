import { describePlace } from '../support/errors.js'
import { type Origin, placeIn } from '../support/origin.js'
import { safeLine } from '../support/safe-text.js'
import type { Replacement } from './verdict.js'

/** What the user is told of an update, such as the tags that it drops. */
export function updateNotes(origin: Origin, { dropped, notes = [] }: Replacement): string[] {
  return [...dropped(), ...notes]
    .sort((a, b) => a.line - b.line)
    .map(
      ({ line, says, quoted }) =>
        `${describePlace(placeIn(origin, line))}: ${safeLine(says)}: ${safeLine(quoted.trim(), 160)}`,
    )
}
