import { droppedTags } from '../record/dropped-tags.js'
import type { Note } from '../record/recorder.js'
import { decodeGolden, isText } from '../store/decode.js'
import { describePlace, type Origin, orRefusal } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'

/** What to tell of an update to the golden `file`: the tags that it drops, and the merge's own `notes`. */
export function updateNotes(
  file: Origin,
  before: Buffer | undefined,
  after: string | Buffer,
  notes: readonly Note[] = [],
): string[] {
  const old = before && orRefusal(() => decodeGolden(before, file))
  const dropped =
    typeof old === 'string' && (typeof after === 'string' || isText(after))
      ? droppedTags(old, String(after))
      : []
  return [...dropped, ...notes]
    .sort((a, b) => a.line - b.line)
    .map(
      ({ line, says, quoted }) =>
        `${describePlace({ file, line })}: ${safeLine(says)}: ${safeLine(quoted.trim(), 160)}`,
    )
}
