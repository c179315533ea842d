// Aligns the words and tags of one golden line with a line of output, allowing for changes.

import { splitWords } from '../../engine/align/word-diff.js'
import { type Bindings, LineSearch, type Part } from '../../engine/line-pattern.js'
import { ALNUM, type Atom, type Fit, keepsNeighbours, type TagAtom } from './words-and-tags.js'

/** How many ends of a span are tried besides the regex's own choice, and how far past it. */
const OTHER_ENDS = { count: 8, reach: 64 }

// A tag is worth about a short word, so it never moves far at the cost of the words around it. A replaced
// word is worth a little, so that a wildcard beside it does not swallow the change. A number belongs more
// to the word after it than to the word before, unless that is its label.
const WORTH = {
  tag: 3.5,
  filledWildcard: 0.6,
  replaced: 0.5,
  inserted: -0.2,
  before: 1,
  label: 2,
  after: 1.5,
}
const HOW = ['gone', 'replaced', 'kept'] as const
const [GONE, REPLACED, KEPT, INSERTED] = [0, 1, 2, 3]

/** A fit for each atom, in order, by dynamic programming over atoms and characters from the ends of both. */
export function fitAtoms(atoms: readonly Atom[], text: string, bindings: Bindings): Fit[] {
  const line = new Line(atoms, text, bindings)
  const width = text.length + 1
  const ends = new Int32Array(atoms.length * width)
  const moves = new Uint8Array(ends.length)
  let rest = new Float64Array(width)
  let here = new Float64Array(width)
  for (let start = text.length - 1; start >= 0; start--) {
    rest[start] = (rest[line.wordEnd(start)] as number) + WORTH.inserted
  }

  for (let at = atoms.length - 1; at >= 0; at--) {
    const atom = atoms[at] as Atom
    const isWord = atom.kind === 'tag' || (atom.kind === 'word' && ALNUM.test(atom.text))
    const offer = (start: number, end: number, move: number, worth: number): void => {
      const total = worth + ((move === INSERTED ? here : rest)[end] as number)
      if (total <= (here[start] as number)) return
      here[start] = total
      ends[at * width + start] = end
      moves[at * width + start] = move
    }
    /** A wildcard's best end so far. */
    let far = text.length
    const reach = (end: number): number => (rest[end] as number) + worthOf(atom as TagAtom, text, 0, end)

    here.fill(Number.NEGATIVE_INFINITY)
    for (let start = text.length; start >= 0; start--) {
      if (atom.kind === 'inert') offer(start, start, KEPT, 0)
      else if (atom.kind === 'word') {
        const worth = isWord ? 1 + Math.min(atom.text.length, 8) : 1
        if (text.startsWith(atom.text, start)) offer(start, start + atom.text.length, KEPT, worth)
      } else if (atom.part.kind === 'any') {
        const canEnd = line.wildcardCanEnd(at, start)
        if (line.wildcardCanStart(at, start)) {
          offer(start, far, KEPT, worthOf(atom, text, start, far) + (start < far ? WORTH.filledWildcard : 0))
          if (canEnd) offer(start, start, KEPT, worthOf(atom, text, start, start))
        }
        if (canEnd && reach(start) > reach(far)) far = start
      } else {
        for (const end of line.spanEnds(at, start)) offer(start, end, KEPT, worthOf(atom, text, start, end))
      }
      if (atom.kind !== 'inert') {
        if (line.starts(isWord, start)) offer(start, line.wordEnd(start), REPLACED, WORTH.replaced)
        offer(start, start, GONE, 0)
      }
      if (start < text.length) offer(start, line.wordEnd(start), INSERTED, WORTH.inserted)
    }
    ;[rest, here] = [here, rest]
  }

  const fits: Fit[] = []
  for (let start = 0; fits.length < atoms.length; ) {
    const end = ends[fits.length * width + start] as number
    const how = HOW[moves[fits.length * width + start] as number]
    if (how) fits.push({ atom: atoms[fits.length] as Atom, start, end, how })
    start = end
  }
  return fits
}

function worthOf(tag: TagAtom, text: string, start: number, end: number): number {
  const [before, after] = keepsNeighbours(tag, text, start, end)
  const label = before && /[:=]/.test(tag.before ?? '')
  return WORTH.tag + (label ? WORTH.label : before ? WORTH.before : 0) + (after ? WORTH.after : 0)
}

/** The line of output, and where in it each atom could lie. */
class Line {
  readonly #search: LineSearch
  readonly #wordEnds: Int32Array
  /** 1 where a word of letters or digits starts, 2 where any other does. */
  readonly #starts: Uint8Array

  constructor(
    private readonly atoms: readonly Atom[],
    private readonly text: string,
    bindings: Bindings,
  ) {
    const parts = atoms.map(
      (atom): Part => (atom.kind === 'tag' ? atom.part : { kind: 'text', text: wordOf(atom) ?? '' }),
    )
    this.#search = new LineSearch(parts, text, bindings)
    this.#wordEnds = new Int32Array(text.length)
    this.#starts = new Uint8Array(text.length)
    let start = 0
    for (const word of splitWords(text)) {
      this.#wordEnds.fill(start + word.length, start, start + word.length)
      this.#starts[start] = ALNUM.test(word) ? 1 : 2
      start += word.length
    }
  }

  wordEnd(position: number): number {
    return this.#wordEnds[position] as number
  }

  starts(isWord: boolean, position: number): boolean {
    return this.#starts[position] === (isWord ? 1 : 2)
  }

  // What a wildcard stands for varies, so it takes such a value whole. It stops at a space, or at what it
  // stopped at before.
  wildcardCanStart(at: number, start: number): boolean {
    const word = wordOf(this.atoms[at - 1])
    return this.#isBreak(start) || (at > 0 && (word === undefined || this.text.endsWith(word, start)))
  }

  wildcardCanEnd(at: number, end: number): boolean {
    const word = wordOf(this.atoms[at + 1])
    return (
      this.#isBreak(end) ||
      (at + 1 < this.atoms.length && (word === undefined || this.text.startsWith(word, end)))
    )
  }

  spanEnds(at: number, start: number): number[] {
    const own = this.#search.firstEnd(at, start)
    if (own < 0 || this.#cuts(start, this.atoms[at - 1])) return []
    const ends = [own]
    for (const end of this.#search.allEnds(at, start, Math.min(this.text.length, own + OTHER_ENDS.reach)) ??
      []) {
      if (ends.push(end) > OTHER_ENDS.count) break
    }
    return ends.filter((end) => !this.#cuts(end, this.atoms[at + 1]))
  }

  #isBreak(position: number): boolean {
    return (this.text[position - 1] ?? ' ') === ' ' || (this.text[position] ?? ' ') === ' '
  }

  /** Whether a span's edge would split a word or number that it did not split before. */
  #cuts(position: number, neighbour: Atom | undefined): boolean {
    if (this.#isBreak(position) || (neighbour && neighbour.kind !== 'word')) return false
    const before = this.text.slice(Math.max(0, position - 2), position)
    const after = this.text.slice(position, position + 2)
    if (ALNUM.test(before.slice(-1)) && ALNUM.test(after.slice(0, 1)))
      return !ALNUM.test(neighbour?.text ?? '')
    const inNumber = /\d[.,:]\|\d|\d\|[.,:]\d/.test(`${before}|${after}`)
    return inNumber && !/^[.,:]$/.test(neighbour?.text ?? '')
  }
}

function wordOf(atom: Atom | undefined): string | undefined {
  return atom?.kind === 'word' ? atom.text : undefined
}
