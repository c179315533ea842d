/** What a report shows of a list: some of its entries, and how many it passes over in between. */
type Folded =
  | { readonly kind: 'entry'; readonly at: number }
  | { readonly kind: 'fold'; readonly count: number; readonly faults: number }

interface Folding {
  /** How many matching entries are shown on each side of a difference. */
  readonly context: number
  /** Fewer entries than this are not worth a fold. */
  readonly shortestFold: number
  readonly maxEntries: number
}

export function fold(length: number, isFault: (at: number) => boolean, folding: Folding): Folded[] {
  const folded: Folded[] = []
  const show = (from: number, to: number): void => {
    for (let at = from; at < to; at++) folded.push({ kind: 'entry', at })
  }
  let at = 0
  while (at < length && folded.length < folding.maxEntries) {
    let end = at
    while (end < length && !isFault(end)) end++
    const from = at === 0 ? at : at + folding.context
    const to = end === length ? end : end - folding.context
    if (to - from >= folding.shortestFold) {
      show(at, from)
      folded.push({ kind: 'fold', count: to - from, faults: 0 })
      at = to
    }
    show(at, Math.min(end + 1, length))
    at = end + 1
  }
  if (at >= length) return folded
  let faults = 0
  for (let rest = at; rest < length; rest++) faults += Number(isFault(rest))
  return [...folded, { kind: 'fold', count: length - at, faults }]
}
