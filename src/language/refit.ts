// Places the tags of a golden line on a line of output that it no longer matches.
import { ALIKE, likeness, sketchOf } from '../engine/likeness.js'
import type { Bindings } from '../engine/line.js'
import type { GoldenRule } from './compile.js'
import { type Atom, atomsOf, type Fit, fitAtoms } from './fit.js'
import type { Mark } from './marks.js'

/** Spans that fit these say little about a line, so they fit by chance. */
const COMMON_TEXTS = ['1', 'a']

/** The tags that still fit, each with its place in `text`; undefined if the line is too long to tell. */
export function refit(rule: GoldenRule, text: string, bindings: Bindings): Mark[] | undefined {
  if (rule.pieces.every((piece) => piece.kind === 'text')) return []
  const atoms = atomsOf(rule.pieces)
  const fits = fitAtoms(atoms, text, bindings)
  if (!fits) return undefined
  const trusted = isSameLine(rule, fits, text)
  return fits.flatMap(({ atom, start, end, how }): Mark[] => {
    if (atom.kind === 'word' || how !== 'kept' || (!trusted && fitsByChance(atom))) return []
    return [{ start, end, source: atom.source, path: atom.kind === 'tag' ? atom.path : undefined }]
  })
}

/** A wildcard carried over to an unrelated line would leave that line unchecked. */
function isSameLine(rule: GoldenRule, fits: readonly Fit[], text: string): boolean {
  const words = fits.filter(({ atom }) => atom.kind === 'word' && atom.text.trim() !== '')
  const lengthOf = (some: readonly Fit[]): number =>
    some.reduce((sum, { atom }) => sum + (atom.kind === 'word' ? atom.text.length : 0), 0)
  const kept = lengthOf(words.filter(({ how }) => how === 'kept'))
  if (3 * kept >= lengthOf(words) || likeness(sketchOf(rule.pattern), sketchOf(text)) >= ALIKE) return true

  const wordForWord = fits.every(({ how, start }, at) => how !== 'gone' && start === (fits[at - 1]?.end ?? 0))
  const narrow = fits.every(
    ({ atom, start, end }) => atom.kind !== 'tag' || !/\s/.test(text.slice(start, end)),
  )
  return wordForWord && fits.at(-1)?.end === text.length && (kept > 0 || narrow)
}

function fitsByChance(atom: Atom): boolean {
  if (atom.kind !== 'tag') return false
  const { part } = atom
  if (part.kind !== 'span') return part.kind === 'any'
  return COMMON_TEXTS.some((text) => part.span.covers(text, 0, text.length))
}
