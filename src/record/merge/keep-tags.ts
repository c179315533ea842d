// Decides which tags of a golden line to keep when its line of output has changed. A tag is kept only if the
// words around it show that it still stands for the same thing. The diff uses this too.

import type { Bindings } from '../../engine/line-pattern.js'
import type { GoldenRule } from '../../language/compile.js'
import { inOrder, type Mark, type Range } from '../../language/find-values.js'
import { alignWords } from './align-words.js'
import { type AlignedLine, keptShare } from './neighbours.js'
import { placeTag } from './place-span.js'
import { placeWildcard } from './place-wildcard.js'
import { type InlineBlock, isTag, spanOf, type TagToken, tokensOf } from './tokens.js'

export interface KeptTags {
  /** The tags that stay and the blocks, each with its place in the line. */
  readonly marks: Mark[]
  readonly keepsAll: boolean
  /** The texts that the kept captures take. */
  readonly captures: Bindings
  /** The line is too long to tell which tags could stay. */
  readonly unsure: boolean
}

export function keepTags({ pieces }: GoldenRule, text: string, bindings: Bindings): KeptTags {
  const captures = new Map<string, string>()
  const marks: Mark[] = []
  if (pieces.every(({ kind }) => kind === 'text')) return { marks, keepsAll: true, captures, unsure: false }

  const { tokens, blocks } = tokensOf(pieces)
  const places = alignWords(tokens, text, bindings)
  const line: AlignedLine = { tokens, places: places ?? [], text }
  const share = keptShare(line)
  tokens.forEach((token, at) => {
    if (!isTag(token)) return
    const place = places && (token.kind === 'wildcard' ? placeWildcard : placeTag)(line, at, share)
    const free = place && place.start >= (marks.at(-1)?.end ?? 0)
    if (!free || !takes(token, text, place, bindings, captures)) return
    const { source, path } = token
    marks.push({ start: place.start, end: place.end, source, path, span: spanOf(token) })
  })
  const keepsAll = marks.length === tokens.filter(isTag).length
  return { marks: withBlocks(marks, blocks, line), keepsAll, captures, unsure: !places }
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
function withBlocks(
  marks: Mark[],
  blocks: readonly InlineBlock[],
  { tokens, places, text }: AlignedLine,
): Mark[] {
  let position = 0
  const placed = blocks.map(({ source, before }): Mark => {
    let touching = before === 0 ? 0 : (places[before - 1]?.end ?? places[before]?.start)
    if (before === tokens.length) touching = text.length
    position = Math.max(position, touching ?? places.slice(0, before).findLast(Boolean)?.end ?? 0)
    position = marks.find(({ start, end }) => start < position && position < end)?.end ?? position
    return { start: position, end: position, source }
  })
  return inOrder([...placed, ...marks])
}
