import { type Bindings, LineSearch } from '../../engine/line-pattern.js'
import type { Atom, Fit, TagAtom } from './words-and-tags.js'

const MAX_TRIES = 100

/**
 * Places each tag whose surroundings are unchanged, from left to right. This takes linear time, whatever the
 * line. If `lenient`, a tag that finds its own end needs only what is before it.
 */
export function anchorTags(
  atoms: readonly Atom[],
  text: string,
  bindings: Bindings,
  lenient: boolean,
): Fit[] {
  const fits: Fit[] = []
  for (const atom of atoms) {
    if (atom.kind !== 'tag') continue
    const from = fits.at(-1)?.end ?? 0
    const fit =
      anchor(atom, text, from, bindings, false) ??
      (lenient && atom.part.kind !== 'any' && anchor(atom, text, from, bindings, true))
    if (fit) fits.push(fit)
  }
  return fits
}

function anchor(
  atom: TagAtom,
  text: string,
  from: number,
  bindings: Bindings,
  anyEnd: boolean,
): Fit | undefined {
  const { before, after, part } = atom
  // Beside another tag, there is nothing to tell where one ends.
  if (before === '' || after === '') return undefined
  const search = new LineSearch([part], text, bindings)
  const endAt = (start: number): number => {
    if (part.kind === 'any') return after === undefined ? text.length : text.indexOf(after, start)
    const end = search.firstEnd(0, start)
    return anyEnd || (after === undefined ? end === text.length : text.startsWith(after, end)) ? end : -1
  }

  let found = before === undefined ? 0 : text.indexOf(before, from)
  for (let tries = 0; found >= 0 && tries < MAX_TRIES; tries++) {
    const start = found + (before?.length ?? 0)
    const end = endAt(start)
    if (end >= 0) return { atom, start, end, how: 'kept' }
    found = before === undefined ? -1 : text.indexOf(before, found + 1)
  }
  return undefined
}
