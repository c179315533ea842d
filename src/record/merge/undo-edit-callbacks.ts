// A merge works on the golden as the edit callbacks left it. This applies its changes to the stored text.

import { alignTexts } from '../../engine/align/audit-sequence.js'
import { commonWords, splitWords } from '../../engine/align/word-diff.js'
import { GoldenError } from '../../support/errors.js'
import { append } from '../../support/multimap.js'
import { type Origin, placeIn } from '../../support/origin.js'
import { safeLine } from '../../support/safe-text.js'
import type { Patch } from './patch.js'

export function undoEdits(
  patch: Patch,
  edited: readonly string[],
  stored: readonly string[],
  origin: Origin,
): Patch {
  const storedLine = alignTexts(edited, stored)
  const result: Patch = { replaced: new Map(), inserted: new Map() }
  for (const [line, text] of patch.replaced) {
    const at = storedLine[line] as number
    const base = edited[line] as string
    if (at < 0) {
      const cause = `an edit callback adds the line ${safeLine(base)}, and the output lacks it`
      throw new GoldenError(`cannot update: ${cause}. Change the callback.`, placeIn(origin))
    }
    result.replaced.set(at, text === undefined ? text : withStoredWords(text, base, stored[at] as string))
  }
  for (const [line, texts] of [...patch.inserted].sort(([a], [b]) => a - b)) {
    const above = storedLine.subarray(0, line).findLast((at) => at >= 0) ?? -1
    for (const text of texts) append(result.inserted, above + 1, text)
  }
  return result
}

/** Puts back the stored words that the callbacks replaced, unless the merge has changed them. */
function withStoredWords(merged: string, edited: string, stored: string): string {
  if (edited === stored) return merged
  const base = splitWords(edited)
  const storedWords = splitWords(stored)
  const words = splitWords(merged)
  const inStored = commonWords(base, storedWords)
  const inMerged = commonWords(base, words)
  const position = (map: Int32Array, at: number, length: number): number =>
    at < base.length ? (map[at] as number) : length

  // From the right, so that the positions to the left stay true.
  for (let end = base.length; end >= 0; ) {
    let start = end
    while (start > 0 && (inStored[start - 1] as number) < 0) start--
    const original = storedWords.slice(
      (inStored[start - 1] ?? -1) + 1,
      position(inStored, end, storedWords.length),
    )
    const from = position(inMerged, start, words.length)
    const intact = from >= 0 && inMerged.subarray(start, end).every((at, offset) => at === from + offset)
    if (intact) words.splice(from, end - start, ...original)
    end = start - 1
  }
  return words.join('')
}
