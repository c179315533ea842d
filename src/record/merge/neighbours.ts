// A tag's neighbour on one side is the nearest word with the punctuation up to it, or the edge of the line.

import { splitWords } from '../../engine/align/word-diff.js'
import type { Range } from '../../language/find-values.js'
import type { Places } from './align-words.js'
import { ALNUM, isTag, type LineToken } from './tokens.js'

/** A golden line whose words have been found in a line of output. */
export interface Aligned {
  readonly tokens: readonly LineToken[]
  readonly places: Places
  readonly text: string
}

export type Direction = -1 | 1

export interface Neighbour {
  readonly kind: 'word' | 'edge' | 'delimiter'
  /** Where it touches the tag. */
  readonly position: number
  /** The word beyond it is gone with none in its place, so this may be another word of the same spelling. */
  readonly movedUp: boolean
  /** The golden has lost a word of the same spelling, and this may be that one. */
  readonly hasLostTwin: boolean
}

const TWIN_REACH = 100

/** The neighbour on one side of a token, if it is unchanged. Other tags on the way are passed over. */
export function neighbourOf(line: Aligned, at: number, direction: Direction): Neighbour | undefined {
  const { tokens, places, text } = line
  const [near, far] = direction < 0 ? (['end', 'start'] as const) : (['start', 'end'] as const)
  const edge = direction < 0 ? 0 : text.length
  let reached = places[at]?.[far]
  let position: number | undefined
  for (let other = at + direction; ; other += direction) {
    const token = tokens[other]
    if (token?.kind === 'wildcard') {
      // Nothing says where one of two wildcards ends, so the first stands for both.
      if (position === undefined && direction < 0 && !places[at]) return undefined
      position ??= reached
      reached = undefined
      continue
    }
    const place = token ? places[other] : { start: edge, end: edge }
    if (!place || (reached ?? place[near]) !== place[near]) return undefined
    position ??= place[near]
    if (!token) return { kind: 'edge', position, movedUp: false, hasLostTwin: false }
    if (token.kind === 'word') return { kind: 'word', position, ...doubtsAbout(line, other, direction) }
    reached = place[far]
  }
}

function doubtsAbout(
  { tokens, places, text }: Aligned,
  at: number,
  direction: Direction,
): Pick<Neighbour, 'movedUp' | 'hasLostTwin'> {
  let lost = false
  let other = at + direction
  for (let token = tokens[other]; token && !isTag(token); token = tokens[other]) {
    if (token.kind === 'word' && places[other]) break
    lost ||= token.kind === 'word'
    other += direction
  }
  const [own, next] = [places[at] as Range, places[other]]
  const between = direction < 0 ? text.slice(next?.end, own.start) : text.slice(own.end, next?.start)
  const word = text.slice(own.start, own.end)
  const from = Math.max(0, at - TWIN_REACH)
  const near = tokens.slice(from, at + TWIN_REACH)
  return {
    movedUp: lost && !ALNUM.test(between),
    hasLostTwin: near.some(
      (twin, offset) => twin.kind === 'word' && twin.text === word && !places[from + offset],
    ),
  }
}

/** The quote or bracket that touched the tag on one side, if it is still there. */
export function delimiterOf(
  { tokens, places }: Aligned,
  at: number,
  direction: Direction,
): Neighbour | undefined {
  const [token, place] = [tokens[at + direction], places[at + direction]]
  if (
    !place ||
    token?.kind !== 'punctuation' ||
    !(direction < 0 ? '([{"\'`' : ')]}"\'`').includes(token.text)
  )
    return undefined
  return {
    kind: 'delimiter',
    position: direction < 0 ? place.end : place.start,
    movedUp: false,
    hasLostTwin: false,
  }
}

/** The share of its text that a line must keep to count as the same line, and as a related one. */
export const SAME_LINE = 1 / 2
export const RELATED_LINE = 1 / 4

/** The share of the golden line's letters and digits that are still there. */
export function keptShare({ tokens, places }: Aligned): number {
  let [kept, all] = [0, 0]
  tokens.forEach((token, at) => {
    if (token.kind !== 'word') return
    all += token.text.length
    if (places[at]) kept += token.text.length
  })
  return all > 0 ? kept / all : Number(tokens.every((token, at) => token.kind === 'wildcard' || places[at]))
}

/** Whether the line was a label and a value, and still is. */
export function hasNewLabel({ tokens, text }: Aligned, { start, end }: Range): boolean {
  const words = splitWords(`${text.slice(0, start)} ${text.slice(end)}`).filter((word) => ALNUM.test(word))
  return words.length === 1 && tokens.filter(({ kind }) => kind === 'word').length === 1
}
