// Which tags of a golden line stay, on a line of output that it no longer matches. A tag stays only where it
// stands for the same thing as before, and its neighbours are the evidence. The diff follows the same rule.

import { splitWords } from '../../engine/align/word-diff.js'
import type { Bindings } from '../../engine/line-pattern.js'
import type { GoldenRule } from '../../language/compile.js'
import { inOrder, type Mark, type Range } from '../../language/find-values.js'
import { alignWords } from './align-words.js'
import { loneValue } from './lone-value.js'
import { type Aligned, delimiterOf, keptShare, neighbourOf } from './neighbours.js'
import { ALNUM, type Block, isTag, type TagToken, tokensOf } from './tokens.js'

export interface KeptTags {
  /** The tags that stay and the blocks, each with its place in the line. */
  readonly marks: Mark[]
  /** The other tags, as they are written. */
  readonly dropped: string[]
  /** The texts that the kept captures take. */
  readonly captures: Bindings
  /** The line is too long to tell which tags could stay. */
  readonly unsure: boolean
}

/** The share of its words that a line must keep for a wildcard to take words, and for it to take a value. */
const SAME_LINE = 1 / 2
const RELATED_LINE = 1 / 4
const CLOSERS: Readonly<Record<string, string>> = {
  '(': ')',
  '[': ']',
  '{': '}',
  '"': '"',
  "'": "'",
  '`': '`',
}

export function keepTags({ pieces }: GoldenRule, text: string, bindings: Bindings): KeptTags {
  const captures = new Map<string, string>()
  const marks: Mark[] = []
  const dropped: string[] = []
  if (pieces.every(({ kind }) => kind === 'text')) return { marks, dropped, captures, unsure: false }

  const { tokens, blocks } = tokensOf(pieces)
  const places = alignWords(tokens, text, bindings)
  const line: Aligned = { tokens, places: places ?? [], text }
  const share = keptShare(line)
  tokens.forEach((token, at) => {
    if (!isTag(token)) return
    const place = places && (token.kind === 'wildcard' ? placeWildcard : placeTag)(line, at, share)
    const free = place && place.start >= (marks.at(-1)?.end ?? 0)
    if (free && takes(token, text, place, bindings, captures)) {
      marks.push({ start: place.start, end: place.end, source: token.source, path: token.path })
    } else dropped.push(token.source)
  })
  return { marks: withBlocks(marks, blocks, line), dropped, captures, unsure: !places }
}

function placeWildcard(line: Aligned, at: number, share: number): Range | undefined {
  const [left, right] = [neighbourOf(line, at, -1), neighbourOf(line, at, 1)]
  // Opposite an unchanged word, the wildcard's own quote or bracket shows where it ends.
  const from = left ?? (right?.kind === 'word' ? delimiterOf(line, at, -1) : undefined)
  const to = right ?? (left?.kind === 'word' ? delimiterOf(line, at, 1) : undefined)
  if (from && to) {
    const place = { start: from.position, end: to.position }
    if (place.start >= place.end) return undefined
    // With the line's edge on one side, all rests on the word on the other.
    const doubtful =
      from.hasLostTwin ||
      to.hasLostTwin ||
      (from.kind === 'edge' && to.movedUp) ||
      (to.kind === 'edge' && from.movedUp)
    if (share >= SAME_LINE && !doubtful && !leavesItsDelimiters(line.text, place)) return place
  }
  const related = left?.kind === 'word' || right?.kind === 'word' || share >= RELATED_LINE
  return related ? loneValue(line, at, left, right) : undefined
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

function placeTag(line: Aligned, at: number, share: number): Range | undefined {
  const place = line.places[at]
  const { part } = line.tokens[at] as TagToken
  if (!place) return undefined
  const sides = ([-1, 1] as const).map((direction) => ({
    kind: neighbourOf(line, at, direction)?.kind,
    touches: line.tokens[at + direction]?.kind === 'word',
  }))
  // A variable that is empty here, such as a file's extension, belongs to the word that it touches.
  if (place.start === place.end) {
    const held = sides.every(({ kind }) => kind) || sides.some(({ kind, touches }) => kind && touches)
    return held && part.kind !== 'span' ? place : undefined
  }
  if (
    part.kind !== 'span' ||
    sides.some(({ kind }) => kind === 'word' || (kind && (share >= SAME_LINE || isWordForWord(line, place))))
  )
    return place
  // A date or a capture shows by itself what it stands for. A plain number does not.
  const taken = line.text.slice(place.start, place.end)
  const distinct = /\d/.test(taken) && !/^-?\d+(?:\.\d+)?$/.test(taken)
  return distinct || part.capture !== undefined ? place : undefined
}

/** Whether the line has as many words as before, outside this tag's place. */
function isWordForWord({ tokens, text }: Aligned, { start, end }: Range): boolean {
  const words = splitWords(`${text.slice(0, start)} ${text.slice(end)}`).filter((word) => ALNUM.test(word))
  return words.length === tokens.filter(({ kind }) => kind === 'word').length
}

/** Whether the tag matches this stretch. If it does and is a capture, its text is added to `captures`. */
function takes(
  { part }: TagToken,
  text: string,
  { start, end }: Range,
  bindings: Bindings,
  captures: Map<string, string>,
): boolean {
  if (part.kind !== 'span') return true
  const taken = text.slice(start, end)
  if (!part.span.covers(text, start, end)) return false
  if (part.capture === undefined) return true
  if ((bindings.get(part.capture) ?? captures.get(part.capture) ?? taken) !== taken) return false
  captures.set(part.capture, taken)
  return true
}

/** Each block stays beside the token that it touched, or else after the last one that is still there. */
function withBlocks(marks: Mark[], blocks: readonly Block[], { tokens, places, text }: Aligned): Mark[] {
  let position = 0
  const placed = blocks.map(({ source, before }): Mark => {
    const touching =
      before === tokens.length
        ? text.length
        : before === 0
          ? 0
          : (places[before - 1]?.end ?? places[before]?.start)
    position = Math.max(position, touching ?? places.slice(0, before).findLast(Boolean)?.end ?? 0)
    position = marks.find(({ start, end }) => start < position && position < end)?.end ?? position
    return { start: position, end: position, source }
  })
  return inOrder([...placed, ...marks])
}
