import { droppedTags } from '../record/dropped-tags.js'
import type { Note } from '../record/recorder.js'
import { decodeGolden, isText } from '../store/decode.js'
import { describePlace, orRefusal } from '../support/errors.js'
import { type Origin, placeIn } from '../support/origin.js'
import { safeLine } from '../support/safe-text.js'

/** What the user is told of an update: the tags that it drops, and the merge's own `notes`. */
export function updateNotes(
  origin: Origin,
  before: Buffer | undefined,
  after: string | Buffer,
  notes: readonly Note[] = [],
): string[] {
  const old = before && orRefusal(() => decodeGolden(before, origin.name))
  const dropped =
    typeof old === 'string' && (typeof after === 'string' || isText(after))
      ? droppedTags(old, String(after))
      : []
  return [...dropped, ...notes]
    .sort((a, b) => a.line - b.line)
    .map(
      ({ line, says, quoted }) =>
        `${describePlace(placeIn(origin, line))}: ${safeLine(says)}: ${safeLine(quoted.trim(), 160)}`,
    )
}
