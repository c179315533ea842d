/**
 * The problem of laying steps end to end so that they cover an input. The steps are the parts of a rule along
 * the characters of a line, or the steps of a golden along the lines of an output.
 */
export interface Search {
  readonly count: number
  /** The end to try first for a step that begins at `start`, or -1 if it cannot begin there. */
  firstEnd(step: number, start: number): number
  /** The ends to try next, or undefined if the first was the only one. Ends past `latest` may be left out. */
  allEnds(step: number, start: number, latest: number): Iterator<number> | undefined
  /** Whether the step can end anywhere after its start. */
  isWildcard(step: number): boolean
  startsCanShareEnd(step: number): boolean
  /** The latest position at which each step could start. One more entry bounds the end of the last step. */
  latestStarts(): number[]
  isFinalPosition(position: number): boolean
}

/**
 * Finds a way to lay the steps along the input (a reading), as the start of each step and the end of the
 * last. No step is tried twice from one position, which keeps the search polynomial.
 */
export function findReading(search: Search): number[] | undefined {
  const bounds = [0]
  let step = 0
  let position = 0
  while (step < search.count) {
    position = search.firstEnd(step, position)
    if (position < 0) break
    bounds[++step] = position
  }
  if (step === search.count && search.isFinalPosition(position)) return bounds
  return step === 0 ? undefined : backtrack(search, bounds)
}

/** Continues a search that is stuck: `bounds` holds the positions so far, and the last one is a dead end. */
function backtrack(search: Search, bounds: number[]): number[] | undefined {
  const latest = search.latestStarts()
  const latestAt = (step: number): number => latest[step] as number
  const failed: (Set<number> | undefined)[] = []
  const untriedEnds = new Map<number, Iterator<number> | undefined>()

  const mayStart = (step: number, start: number): boolean =>
    start <= latestAt(step) && !failed[step]?.has(start)

  const nextEnd = (step: number, start: number): number => {
    if (!untriedEnds.has(step)) untriedEnds.set(step, search.allEnds(step, start, latestAt(step + 1)))
    const ends = untriedEnds.get(step)
    if (!ends || start > latestAt(step + 1)) return -1
    for (let end = ends.next(); !end.done; end = ends.next()) {
      if (mayStart(step + 1, end.value)) return end.value
      // A wildcard's ends come in rising order, so the remaining ones are too late as well.
      if (search.isWildcard(step) && end.value > latestAt(step + 1)) break
    }
    return -1
  }

  const retreat = (): void => {
    const start = bounds.pop() as number
    const step = bounds.length
    untriedEnds.delete(step)
    if (step < search.count && search.isWildcard(step)) {
      // The wildcard has tried every end from here on, so starting it later cannot help.
      latest[step] = Math.min(latestAt(step), start - 1)
      latest[step + 1] = Math.min(latestAt(step + 1), start - 1)
    } else if (start === latestAt(step)) {
      latest[step] = start - 1
    } else if (step > 0 && search.startsCanShareEnd(step - 1)) {
      failed[step] = (failed[step] ?? new Set<number>()).add(start)
    }
    if (step > 0) latest[step - 1] = Math.min(latestAt(step - 1), latestAt(step))
  }

  for (retreat(); bounds.length > 0 && latestAt(0) >= 0; retreat()) {
    let step = bounds.length - 1
    let end = nextEnd(step, bounds[step] as number)
    while (end >= 0) {
      bounds[++step] = end
      if (step === search.count) {
        if (search.isFinalPosition(end)) return bounds
        break
      }
      const start = end
      end = search.firstEnd(step, start)
      if (end >= 0 && !mayStart(step + 1, end)) end = nextEnd(step, start)
    }
  }
  return undefined
}
