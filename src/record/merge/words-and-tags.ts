// A golden line as the units that an update keeps, replaces or drops.

import { splitWords } from '../../engine/align/word-diff.js'
import type { Part } from '../../engine/line-pattern.js'
import { valuePart } from '../../language/compile-line.js'
import type { Mark } from '../../language/find-values.js'
import type { Inert, Piece } from '../../language/template/render.js'

export interface TagAtom {
  readonly kind: 'tag'
  readonly part: Part
  readonly source: string
  readonly path?: Mark['path']
  /** The literal text on each side, as far as the nearest word and with it. Undefined at the line's edge. */
  readonly before: string | undefined
  readonly after: string | undefined
}

export type Atom = { readonly kind: 'word'; readonly text: string } | TagAtom | Inert

export interface Fit {
  readonly atom: Atom
  readonly start: number
  readonly end: number
  readonly how: 'kept' | 'replaced' | 'gone'
}

export const ALNUM = /[\p{L}\p{N}\p{M}]/u

const REACH = 40

/** With `words` false, only the tags and blocks. */
export function atomsOf(pieces: readonly Piece[], words: boolean): Atom[] {
  return pieces.flatMap((piece, at): Atom | Atom[] => {
    if (piece.kind === 'text')
      return words ? splitWords(piece.text).map((text) => ({ kind: 'word', text })) : []
    if (piece.kind !== 'any' && piece.kind !== 'span' && piece.kind !== 'value')
      return { kind: 'inert', source: piece.source }
    const [left, right] = [pieces[at - 1], pieces[at + 1]].map(
      (other) => other && (other.kind === 'text' ? other.text : ''),
    )
    const before =
      left &&
      toNearestWord(splitWords(left.slice(-REACH)).reverse())
        .reverse()
        .join('')
    const after = right && toNearestWord(splitWords(right.slice(0, REACH))).join('')
    if (piece.kind !== 'value') return { kind: 'tag', part: piece, source: piece.source, before, after }
    const path = piece.spellings?.windows ? 'windows' : undefined
    return { kind: 'tag', part: valuePart(piece, left ?? ''), source: piece.source, path, before, after }
  })
}

function toNearestWord(words: string[]): string[] {
  return words.slice(0, words.findIndex((word) => ALNUM.test(word)) + 1 || words.length)
}

/** Whether the word before the tag, and the word after it, are still there if it takes this stretch. */
export function keepsNeighbours(
  { before, after }: TagAtom,
  text: string,
  start: number,
  end: number,
): [boolean, boolean] {
  return [
    before !== undefined && ALNUM.test(before) && text.endsWith(before, start),
    after !== undefined && ALNUM.test(after) && text.startsWith(after, end),
  ]
}
