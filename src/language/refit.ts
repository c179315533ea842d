// Places the tags of a golden line on a line of output that it no longer matches.
import type { GoldenRule } from './compile.js'
import { atomsOf, type Fit, fitAtoms } from './fit.js'
import type { Mark } from './marks.js'

/** Words that start alike for this many characters are forms of one word. */
const STEM = 3

/**
 * The tags that still fit, each with its place in `text`; undefined if the line is too long to tell.
 * A capture that `bindings` lacks is added to them with the text that it takes here.
 */
export function refit(rule: GoldenRule, text: string, bindings: Map<string, string>): Mark[] | undefined {
  if (rule.pieces.every((piece) => piece.kind === 'text')) return []
  const fits = fitAtoms(atomsOf(rule.pieces), text, bindings)
  if (!fits) return undefined
  const sameLine = isSameLine(fits, text)
  return fits.flatMap(({ atom, start, end, how }): Mark[] => {
    if (atom.kind === 'word' || how !== 'kept') return []
    if (atom.kind === 'inert') return [{ start, end, source: atom.source }]
    const { part, source, path } = atom
    const taken = text.slice(start, end)
    // A wildcard or a loose span carried over to an unrelated line would leave that line unchecked.
    const telling =
      part.kind === 'span' ? /\d/.test(taken) && !part.span.covers('1', 0, 1) : part.kind !== 'any'
    if (!sameLine && !telling) return []
    if (part.kind === 'span' && part.capture !== undefined) {
      if ((bindings.get(part.capture) ?? taken) !== taken) return []
      bindings.set(part.capture, taken)
    }
    return [{ start, end, source, path }]
  })
}

/** Whether a third of the literal text is still there, or the line has changed word for word. */
function isSameLine(fits: readonly Fit[], text: string): boolean {
  let literal = 0
  let kept = 0
  for (const { atom, start, how } of fits) {
    if (atom.kind !== 'word' || atom.text.trim() === '') continue
    literal += atom.text.length
    if (how === 'kept') kept += atom.text.length
    else if (how === 'replaced' && text.startsWith(atom.text.slice(0, STEM), start))
      kept += Math.min(STEM, atom.text.length)
  }
  if (3 * kept >= literal) return true

  const wordForWord = fits.every(({ how, start }, at) => how !== 'gone' && start === (fits[at - 1]?.end ?? 0))
  const narrow = fits.every(
    ({ atom, start, end }) => atom.kind !== 'tag' || !/\s/.test(text.slice(start, end)),
  )
  return wordForWord && fits.at(-1)?.end === text.length && (kept > 0 || narrow)
}
