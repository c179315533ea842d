// A wildcard takes words only between unchanged neighbours, in what is still the same line. Otherwise it takes
// one value at most.
import type { Range } from '../../language/find-values.js'
import { loneValue } from './lone-value.js'
import {
  type Aligned,
  delimiterOf,
  hasNewLabel,
  type Neighbour,
  neighbourOf,
  RELATED_LINE,
  SAME_LINE,
} from './neighbours.js'

const CLOSERS: Readonly<Record<string, string>> = {
  '(': ')',
  '[': ']',
  '{': '}',
  '"': '"',
  "'": "'",
  '`': '`',
}

export function placeWildcard(line: Aligned, at: number, share: number): Range | undefined {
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
  // The start of a path, or the value of a key, is over where words or another key begin.
  if (line.text[place.end] === '/' && /\s\/\S*$/.test(taken)) return loneValue(line, at, undefined, right)
  const key = line.text.slice(Math.max(0, place.start - 3), place.start)
  if (key.endsWith('=') ? /[\s&]\w+=/.test(taken) : /": ?$/.test(key) && /^[^{["]*, ?"\w+":/.test(taken))
    return loneValue(line, at, left, undefined)
  if (leavesItsDelimiters(line.text, place)) return loneValue(line, at, left, undefined)
  if (share >= SAME_LINE && vouchFor(from, to)) return place
  const enclosed = CLOSERS[line.text.charAt(place.start - 1)] === line.text[place.end]
  return enclosed && /^\S*[\d/\\]\S*$/.test(taken.slice(0, 2000)) ? place : loneValue(line, at, left, right)
}

/** An edge, quote or bracket only shows where a wildcard ends. What it stands for rests on the other side. */
function vouchFor(from: Neighbour, to: Neighbour): boolean {
  const vouches = (one: Neighbour, other: Neighbour): boolean =>
    !one.hasLostTwin &&
    !(one.movedUp && other.kind === 'edge') &&
    (one.kind !== 'delimiter' || other.kind === 'word')
  return vouches(from, to) && vouches(to, from)
}

/** Whether a wildcard in quotes or brackets would take the one that closes it. */
function leavesItsDelimiters(text: string, { start, end }: Range): boolean {
  const opener = text.charAt(start - 1)
  const closer = CLOSERS[opener]
  if (closer === undefined || !text.includes(closer, end)) return false
  let depth = 0
  for (const character of text.slice(start, end).replace(/\\./g, '')) {
    depth += character === closer ? -1 : character === opener ? 1 : 0
    if (depth < 0) return true
  }
  return false
}
