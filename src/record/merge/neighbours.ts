// A tag's neighbour on one side is the nearest word with the punctuation up to it, or the edge of the line.

import { splitWords } from '../../engine/align/word-diff.js'
import type { Range } from '../../language/find-values.js'
import type { Places } from './align-words.js'
import { ALNUM, isTag, type LineToken } from './tokens.js'

/** A golden line whose words have been found in a line of output. */
export interface AlignedLine {
  readonly tokens: readonly LineToken[]
  readonly places: Places
  readonly text: string
}

export type Direction = -1 | 1

export interface Neighbour {
  readonly kind: 'word' | 'edge' | 'delimiter'
  /** Where it touches the tag. */
  readonly position: number
  /** The word beyond this one was deleted, so this may be a different word that is spelt the same. */
  readonly movedUp?: boolean
  /** The same word was deleted nearby, so the two may have been mixed up. */
  readonly hasLostTwin?: boolean
}

const TWIN_REACH = 100
const OPENERS = [...'([{"\'`']
const CLOSERS = [...')]}"\'`']

/** The neighbour on one side of a token, if it is unchanged. Other tags on the way are passed over. */
export function neighbourOf(line: AlignedLine, at: number, direction: Direction): Neighbour | undefined {
  const { tokens, places, text } = line
  const [near, far] = direction < 0 ? (['end', 'start'] as const) : (['start', 'end'] as const)
  const edge = direction < 0 ? 0 : text.length
  let reached = places[at]?.[far]
  let position: number | undefined
  for (let other = at + direction; ; other += direction) {
    const token = tokens[other]
    if (token?.kind === 'wildcard') {
      // The border between two adjacent wildcards is unknown, so only the first is kept, for both.
      if (position === undefined && direction < 0 && !places[at]) return undefined
      position ??= reached
      reached = undefined
      continue
    }
    const place = token ? places[other] : { start: edge, end: edge }
    if (!place || (reached ?? place[near]) !== place[near]) return undefined
    position ??= place[near]
    if (!token) return { kind: 'edge', position }
    if (token.kind === 'word') return { kind: 'word', position, ...doubtsAbout(line, other, direction) }
    reached = place[far]
  }
}

function doubtsAbout(
  { tokens, places, text }: AlignedLine,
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
export function delimiterOf(line: AlignedLine, at: number, direction: Direction): Neighbour | undefined {
  const [token, place] = [line.tokens[at + direction], line.places[at + direction]]
  if (!place || token?.kind !== 'punctuation') return undefined
  if (!(direction < 0 ? OPENERS : CLOSERS).includes(token.text)) return undefined
  return { kind: 'delimiter', position: direction < 0 ? place.end : place.start }
}

export function closerOf(opener: string | undefined): string | undefined {
  return CLOSERS[OPENERS.indexOf(opener ?? '')]
}

/** How much of its text (see `keptShare`) a line must keep to count as the same line, or a related one. */
export const SAME_LINE = 1 / 2
export const RELATED_LINE = 1 / 4

/** The share of the golden line's letters and digits that are still there. */
export function keptShare({ tokens, places }: AlignedLine): number {
  let [kept, all] = [0, 0]
  tokens.forEach((token, at) => {
    if (token.kind !== 'word') return
    all += token.text.length
    if (places[at]) kept += token.text.length
  })
  return all > 0 ? kept / all : Number(tokens.every((token, at) => token.kind === 'wildcard' || places[at]))
}

/** Whether the line had one word besides its tags, and has one word besides this value, as in `pid: 7`. */
export function hasNewLabel({ tokens, text }: AlignedLine, { start, end }: Range): boolean {
  const words = splitWords(`${text.slice(0, start)} ${text.slice(end)}`).filter((word) => ALNUM.test(word))
  return words.length === 1 && tokens.filter(({ kind }) => kind === 'word').length === 1
}
