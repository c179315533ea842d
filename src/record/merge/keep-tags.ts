// Places the tags of a golden line on a line of output that it no longer matches.

import type { GoldenRule } from '../../language/compile.js'
import type { Mark } from '../../language/find-values.js'
import { fitAtoms } from './align-words.js'
import { anchorTags } from './unchanged-tags.js'
import { ALNUM, atomsOf, type Fit, keepsNeighbours, type TagAtom } from './words-and-tags.js'

export interface KeptTags {
  /** The tags that still fit, each with its place in the line. */
  readonly marks: Mark[]
  /** The line is too long to tell whether the others do. */
  readonly unsure: boolean
}

/** Aligning every word takes the product of the two lines' lengths. */
const MAX_PRODUCT = 25_000_000
/** Words that start alike for this many characters are forms of one word. */
const STEM = 3

/** A capture that `bindings` lacks is added to them with the text that it takes here. */
export function keepTags(
  { pieces, source }: GoldenRule,
  text: string,
  bindings: Map<string, string>,
): KeptTags {
  const tags = atomsOf(pieces, false)
  const tooLong = source.length * text.length > MAX_PRODUCT
  const anchored = anchorTags(tags, text, bindings, tooLong)
  const settled = anchored.length === tags.length && anchored.every((fit) => isTelling(fit, text))
  const fits = settled || tooLong ? anchored : fitAtoms(atomsOf(pieces, true), text, bindings)
  const sameLine = fits === anchored || isSameLine(fits, text)

  const marks = fits.flatMap((fit): Mark[] => {
    const { atom, start, end, how } = fit
    if (atom.kind === 'word' || how !== 'kept') return []
    if (atom.kind === 'inert') return [{ start, end, source: atom.source }]
    // A wildcard or a loose span carried over to an unrelated line would leave that line unchecked.
    if (!sameLine && !isTelling(fit, text)) return []
    const { part } = atom
    if (part.kind === 'span' && part.capture !== undefined) {
      const taken = text.slice(start, end)
      if ((bindings.get(part.capture) ?? taken) !== taken) return []
      bindings.set(part.capture, taken)
    }
    return [{ start, end, source: atom.source, path: atom.path }]
  })
  return { marks, unsure: tooLong && anchored.length < tags.length }
}

/** Whether the tag shows by itself that it belongs here: by a neighbour, or by being no loose fit. */
function isTelling({ atom, start, end }: Fit, text: string): boolean {
  const { part } = atom as TagAtom
  if (part.kind !== 'any' && part.kind !== 'span') return true
  if (keepsNeighbours(atom as TagAtom, text, start, end).includes(true)) return true
  if (part.kind === 'any') return false
  return part.capture !== undefined || (/\d/.test(text.slice(start, end)) && !part.span.covers('1', 0, 1))
}

/** Whether a third of the words' text is still there, or the line has changed word for word. */
function isSameLine(fits: readonly Fit[], text: string): boolean {
  let literal = 0
  let kept = 0
  for (const { atom, start, how } of fits) {
    if (atom.kind !== 'word' || !ALNUM.test(atom.text)) continue
    const stem = atom.text.slice(0, STEM)
    literal += atom.text.length
    if (how === 'kept') kept += atom.text.length
    else if (how === 'replaced' && text.startsWith(stem, start)) kept += stem.length
  }
  if (kept > 0 && 3 * kept >= literal) return true

  const wordForWord = fits.every(({ how, start }, at) => how !== 'gone' && start === (fits[at - 1]?.end ?? 0))
  if (!wordForWord || fits.at(-1)?.end !== text.length) {
    // A line of tags and punctuation has no words to go by, so all of it must be there.
    return literal === 0 && fits.length > 1 && fits.every(({ how }) => how === 'kept')
  }
  const punctuated = fits.some(
    ({ atom, how }) => atom.kind === 'word' && how === 'kept' && atom.text.trim() !== '',
  )
  return (
    punctuated ||
    fits.every(({ atom, start, end }) => atom.kind !== 'tag' || !/\s/.test(text.slice(start, end)))
  )
}
