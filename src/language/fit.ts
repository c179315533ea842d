// Aligns the words and tags of one golden line with a line of output, allowing for changes.
import { type Bindings, LineCourse, type Part } from '../engine/line.js'
import { splitWords } from '../engine/words.js'
import { valuePart } from './line-pattern.js'
import type { Mark } from './marks.js'
import type { Inert, Piece } from './template.js'

export type Atom =
  | { readonly kind: 'word'; readonly text: string }
  | { readonly kind: 'tag'; readonly part: Part; readonly source: string; readonly path?: Mark['path'] }
  | Inert

export interface Fit {
  readonly atom: Atom
  readonly start: number
  readonly end: number
  readonly how: 'kept' | 'replaced' | 'gone'
}

const MAX_CELLS = 8_000_000
/** How many ends of a span are tried besides the regex's own choice, and how far past it. */
const OTHER_ENDS = { count: 8, reach: 64 }

// A tag is worth about a short word, so it never moves far at the cost of the words around it. A replaced
// word is worth a little, so that a wildcard beside it does not swallow the change.
const WORTH = { tag: 3.5, filledWildcard: 0.6, replaced: 0.5, inserted: -0.2 }
const HOW = ['gone', 'replaced', 'kept'] as const
const INSERT = 3

const ALNUM = /[\p{L}\p{N}\p{M}]/u

export function atomsOf(pieces: readonly Piece[]): Atom[] {
  return pieces.flatMap((piece, at): Atom | Atom[] => {
    if (piece.kind === 'text') return splitWords(piece.text).map((text) => ({ kind: 'word', text }))
    if (piece.kind === 'any' || piece.kind === 'span')
      return { kind: 'tag', part: piece, source: piece.source }
    if (piece.kind !== 'value') return { kind: 'inert', source: piece.source }
    const before = pieces[at - 1]
    const part = valuePart(piece, before?.kind === 'text' ? before.text : '')
    return { kind: 'tag', part, source: piece.source, path: piece.spellings?.windows ? 'windows' : undefined }
  })
}

/** A fit for each atom, in order; undefined if the changed part of the line is too long. */
export function fitAtoms(atoms: readonly Atom[], text: string, bindings: Bindings): Fit[] | undefined {
  const line = new FitLine(atoms, text, bindings)
  const head = line.unchangedHead()
  const from = head.at(-1)?.end ?? 0
  const tail = line.unchangedTail(head.length, from)
  const [first, last, to] = [head.length, atoms.length - tail.length, tail[0]?.start ?? text.length]
  if ((last - first) * (to - from) > MAX_CELLS) return undefined
  return [...head, ...line.bestFit(first, last, from, to), ...tail]
}

class FitLine {
  readonly #course: LineCourse
  /** Where the word that holds each character ends. */
  readonly #wordEnds: Int32Array

  constructor(
    private readonly atoms: readonly Atom[],
    private readonly text: string,
    bindings: Bindings,
  ) {
    const parts = atoms.map(
      (atom): Part => (atom.kind === 'tag' ? atom.part : { kind: 'text', text: textOf(atom) }),
    )
    this.#course = new LineCourse(parts, text, bindings)
    this.#wordEnds = new Int32Array(text.length)
    let start = 0
    for (const word of splitWords(text)) {
      this.#wordEnds.fill(start + word.length, start, start + word.length)
      start += word.length
    }
  }

  /** The atoms before the first change or wildcard, up to the last space, which settles their places. */
  unchangedHead(): Fit[] {
    const fits: Fit[] = []
    for (const [at, atom] of this.atoms.entries()) {
      const start = fits.at(-1)?.end ?? 0
      const end = this.#course.isWildcard(at) ? -1 : this.#course.firstEnd(at, start)
      if (end < 0) break
      fits.push({ atom, start, end, how: 'kept' })
    }
    return fits.slice(
      0,
      Math.max(
        0,
        fits.findLastIndex(({ atom }) => atom.kind === 'word' && !ALNUM.test(atom.text)),
      ),
    )
  }

  unchangedTail(first: number, from: number): Fit[] {
    const fits: Fit[] = []
    for (let at = this.atoms.length - 1, end = this.text.length; at >= first; at--) {
      const atom = this.atoms[at] as Atom
      const start = end - textOf(atom).length
      if (atom.kind !== 'word' || start < from || !this.text.startsWith(atom.text, start)) break
      fits.push({ atom, start, end, how: 'kept' })
      end = start
    }
    return fits.slice(0, -2).reverse()
  }

  /** Dynamic programming over atoms and characters, from the ends of both. */
  bestFit(first: number, last: number, from: number, to: number): Fit[] {
    const width = to - from + 1
    const ends = new Int32Array((last - first) * width)
    const moves = new Uint8Array(ends.length)
    const wordEnd = (start: number): number => Math.min(to, this.#wordEnds[start] as number)
    let rest = new Float64Array(width)
    for (let start = to - 1; start >= from; start--) {
      rest[start - from] = (rest[wordEnd(start) - from] as number) + WORTH.inserted
    }

    for (let at = last - 1; at >= first; at--) {
      const atom = this.atoms[at] as Atom
      const wildcard = this.#course.isWildcard(at)
      const here = new Float64Array(width).fill(Number.NEGATIVE_INFINITY)
      let wildcardEnd = to
      const offer = (start: number, end: number, move: number, worth: number): void => {
        const total = worth + ((move === INSERT ? here : rest)[end - from] as number)
        if (total <= (here[start - from] as number)) return
        here[start - from] = total
        ends[(at - first) * width + start - from] = end
        moves[(at - first) * width + start - from] = move
      }
      for (let start = to; start >= from; start--) {
        if (wildcard) {
          offer(
            start,
            wildcardEnd,
            HOW.indexOf('kept'),
            WORTH.tag + (start < wildcardEnd ? WORTH.filledWildcard : 0),
          )
          if ((rest[start - from] as number) > (rest[wildcardEnd - from] as number)) wildcardEnd = start
        }
        for (const end of this.#keptEnds(at, start, to)) offer(start, end, HOW.indexOf('kept'), worthOf(atom))
        if (this.#replaces(atom, start, to))
          offer(start, wordEnd(start), HOW.indexOf('replaced'), WORTH.replaced)
        if (atom.kind !== 'inert') offer(start, start, HOW.indexOf('gone'), 0)
        if (start < to) offer(start, wordEnd(start), INSERT, WORTH.inserted)
      }
      rest = here
    }

    const fits: Fit[] = []
    for (let start = from; fits.length < last - first; ) {
      const cell = fits.length * width + start - from
      const end = ends[cell] as number
      const how = HOW[moves[cell] as number]
      if (how) fits.push({ atom: this.atoms[first + fits.length] as Atom, start, end, how })
      start = end
    }
    return fits
  }

  #keptEnds(at: number, start: number, limit: number): number[] {
    if (this.#course.isWildcard(at)) return [start]
    const own = this.#course.firstEnd(at, start)
    if (own < 0) return []
    if (this.atoms[at]?.kind !== 'tag') return own <= limit ? [own] : []
    if (this.#cuts(start, this.atoms[at - 1])) return []
    const ends = [own]
    for (const end of this.#course.allEnds(at, start, Math.min(limit, own + OTHER_ENDS.reach)) ?? []) {
      if (ends.push(end) > OTHER_ENDS.count) break
    }
    return ends.filter((end) => end <= limit && !this.#cuts(end, this.atoms[at + 1]))
  }

  /** Whether a tag's edge would split a word or number that it did not split before. */
  #cuts(position: number, neighbour: Atom | undefined): boolean {
    if (neighbour && neighbour.kind !== 'word') return false
    const [before, after] = [
      this.text.slice(Math.max(0, position - 2), position),
      this.text.slice(position, position + 2),
    ]
    if (ALNUM.test(before.slice(-1)) && ALNUM.test(after.slice(0, 1)))
      return !ALNUM.test(neighbour?.text ?? '')
    const inNumber = /\d[.,:]\|\d|\d\|[.,:]\d/.test(`${before}|${after}`)
    return inNumber && !/^[.,:]$/.test(neighbour?.text ?? '')
  }

  #replaces(atom: Atom, start: number, limit: number): boolean {
    if (atom.kind === 'inert' || start >= limit || (start > 0 && this.#wordEnds[start - 1] !== start))
      return false
    return (atom.kind === 'tag' || ALNUM.test(atom.text)) === ALNUM.test(this.text[start] as string)
  }
}

function textOf(atom: Atom): string {
  return atom.kind === 'word' ? atom.text : ''
}

function worthOf(atom: Atom): number {
  if (atom.kind !== 'word') return atom.kind === 'tag' ? WORTH.tag : 0
  return ALNUM.test(atom.text) ? 1 + Math.min(atom.text.length, 8) : 1
}
