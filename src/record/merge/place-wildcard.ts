// Decides what a wildcard covers in a changed line. It may cover words only if the line is mostly the same
// and both its neighbours are unchanged. Otherwise it covers at most one number, id or path.
import type { Range } from '../../language/find-values.js'
import { loneValue } from './lone-value.js'
import {
  type AlignedLine,
  closerOf,
  delimiterOf,
  hasNewLabel,
  type Neighbour,
  neighbourOf,
  RELATED_LINE,
  SAME_LINE,
} from './neighbours.js'
import { spanOf } from './tokens.js'

export function placeWildcard(line: AlignedLine, at: number, share: number): Range | undefined {
  // It would take the value that has just broken the limit, and from then on pass any.
  if ([at - 1, at + 1].some((other) => spanOf(line.tokens[other])?.limit && !line.places[other]))
    return undefined
  const [left, right] = [neighbourOf(line, at, -1), neighbourOf(line, at, 1)]
  const related = left?.kind === 'word' || right?.kind === 'word' || share >= RELATED_LINE
  const [from, to] = [left ?? delimiterOf(line, at, -1), right ?? delimiterOf(line, at, 1)]
  if (!related) {
    const value = left || right ? loneValue(line, at, left, right) : undefined
    return value && hasNewLabel(line, value) ? value : undefined
  }
  if (!from || !to) return loneValue(line, at, left, right)

  const place = { start: from.position, end: to.position }
  const taken = line.text.slice(place.start, place.end)
  if (taken === '') return undefined
  // A wildcard for the start of a path, or for a key's value, must not spread over other words or keys.
  if (line.text[place.end] === '/' && /\s\/\S*$/.test(taken)) return loneValue(line, at, undefined, right)
  const key = line.text.slice(Math.max(0, place.start - 3), place.start)
  if (key.endsWith('=') ? /[\s&]\w+=/.test(taken) : /": ?$/.test(key) && /^[^{["]*, ?"\w+":/.test(taken))
    return loneValue(line, at, left, undefined)
  if (leavesItsDelimiters(line.text, place)) return loneValue(line, at, left, undefined)
  if (share >= SAME_LINE && areReliable(from, to)) return place
  const enclosed = closerOf(line.text[place.start - 1]) === line.text[place.end]
  return enclosed && /^\S*[\d/\\]\S*$/.test(taken.slice(0, 2000)) ? place : loneValue(line, at, left, right)
}

/** Whether two neighbours show what a wildcard stood for. A quote or bracket needs a word opposite it. */
function areReliable(from: Neighbour, to: Neighbour): boolean {
  const isReliable = (one: Neighbour, other: Neighbour): boolean =>
    !one.hasLostTwin &&
    !(one.movedUp && other.kind === 'edge') &&
    (one.kind !== 'delimiter' || other.kind === 'word')
  return isReliable(from, to) && isReliable(to, from)
}

/** Whether a wildcard in quotes or brackets would take the one that closes it. */
function leavesItsDelimiters(text: string, { start, end }: Range): boolean {
  const opener = text.charAt(start - 1)
  const closer = closerOf(opener)
  if (closer === undefined || !text.includes(closer, end)) return false
  let depth = 0
  for (const character of text.slice(start, end).replace(/\\./g, '')) {
    if (character === closer) depth--
    else if (character === opener) depth++
    if (depth < 0) return true
  }
  return false
}
