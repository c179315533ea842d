import type { SpanPart } from '../../engine/line-pattern.js'
import type { Range } from '../../language/find-values.js'
import { type AlignedLine, hasNewLabel, neighbourOf, RELATED_LINE } from './neighbours.js'
import { ALNUM, type TagToken } from './tokens.js'

/** Where a span or variable goes in a changed line, if it still stands for the same thing. */
export function placeTag(line: AlignedLine, at: number, share: number): Range | undefined {
  const place = line.places[at]
  const { part } = line.tokens[at] as TagToken
  if (!place) return undefined
  const [left, right] = [neighbourOf(line, at, -1)?.kind, neighbourOf(line, at, 1)?.kind]
  const taken = line.text.slice(place.start, place.end)
  if (part.kind !== 'span') {
    // A variable that is empty here, such as a file's extension, belongs to the word that it touches.
    const touches =
      (left && line.tokens[at - 1]?.kind === 'word') || (right && line.tokens[at + 1]?.kind === 'word')
    return taken !== '' || touches || (left && right) ? place : undefined
  }
  if (taken === '') return undefined
  if (left && right) return place
  if (/^\p{L}+$/u.test(taken) || hasRival(line, at, part, place)) return undefined
  if (left === 'word' || right === 'word') return place
  if ((left || right) && (share >= RELATED_LINE || hasNewLabel(line, place))) return place
  // A date or a capture is recognisable without its neighbours. A plain number could be anything.
  const distinct = /\d/.test(taken) && !/^-?\d+(?:\.\d+)?$/.test(taken)
  return distinct || part.capture !== undefined ? place : undefined
}

/** Whether another value that fits the span now comes between the tag and the word before it. */
function hasRival(
  { tokens, places, text }: AlignedLine,
  at: number,
  { span }: SpanPart,
  place: Range,
): boolean {
  const word = tokens.slice(0, at).findLastIndex(({ kind }) => kind !== 'punctuation')
  const from = tokens[word]?.kind === 'word' ? places[word]?.end : undefined
  const between = text.slice(from ?? place.start, place.start)
  const start = between.search(ALNUM)
  return start >= 0 && !/[,;|] /.test(between) && span.firstEnd(between, start) > start
}
