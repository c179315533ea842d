/**
 * Steps laid end to end over a run of positions: the parts of a line over its characters,
 * or the steps of a golden over the lines of an output.
 */
export interface Search {
  readonly count: number
  /** The likeliest end of a step, or -1 if it cannot start here. */
  firstEnd(step: number, start: number): number
  /** Every end worth trying, up to `latest`. Absent where the first was the only one. */
  allEnds(step: number, start: number, latest: number): Iterator<number> | undefined
  /** Whether the step can end anywhere after its start. */
  isWildcard(step: number): boolean
  /** Whether two starts of this step can lead to the same end. */
  converges(step: number): boolean
  /** For each step, and for the finish, a position past which it cannot start. */
  latestStarts(): number[]
  finishes(position: number): boolean
}

/**
 * Finds a reading, as the position before each step and after the last, if there is any.
 * No step is tried twice from one position, which keeps the search polynomial.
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
  if (step === search.count && search.finishes(position)) return bounds
  return step === 0 ? undefined : backtrack(search, bounds)
}

/** Goes on from `bounds`, whose last position has failed. */
function backtrack(search: Search, bounds: number[]): number[] | undefined {
  const latest = search.latestStarts()
  const latestAt = (step: number): number => latest[step] as number
  const failed: (Set<number> | undefined)[] = []
  const others = new Map<number, Iterator<number> | undefined>()

  const isOpen = (step: number, start: number): boolean =>
    start <= latestAt(step) && !failed[step]?.has(start)

  const nextEnd = (step: number, start: number): number => {
    if (!others.has(step)) others.set(step, search.allEnds(step, start, latestAt(step + 1)))
    const ends = others.get(step)
    if (!ends || start > latestAt(step + 1)) return -1
    for (let end = ends.next(); !end.done; end = ends.next()) {
      if (isOpen(step + 1, end.value)) return end.value
      // A wildcard's ends only rise.
      if (search.isWildcard(step) && end.value > latestAt(step + 1)) break
    }
    return -1
  }

  const retreat = (): void => {
    const start = bounds.pop() as number
    const step = bounds.length
    others.delete(step)
    if (step < search.count && search.isWildcard(step)) {
      // It has tried every later position, so a later start cannot help.
      latest[step] = Math.min(latestAt(step), start - 1)
      latest[step + 1] = Math.min(latestAt(step + 1), start - 1)
    } else if (start === latestAt(step)) {
      latest[step] = start - 1
    } else if (step > 0 && search.converges(step - 1)) {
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
        if (search.finishes(end)) return bounds
        break
      }
      const start = end
      end = search.firstEnd(step, start)
      if (end >= 0 && !isOpen(step + 1, end)) end = nextEnd(step, start)
    }
  }
  return undefined
}
