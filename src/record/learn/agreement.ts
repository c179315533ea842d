// Small ways to ask what all runs agree on. Each takes one list for each run.

/** For each name, the items that have it in each run. */
export function groupBy<Item>(
  runs: readonly (readonly Item[])[],
  nameOf: (item: Item) => string,
): Map<string, Item[][]> {
  const groups = new Map<string, Item[][]>()
  runs.forEach((items, run) => {
    for (const item of items) {
      const name = nameOf(item)
      const group = groups.get(name) ?? runs.map((): Item[] => [])
      groups.set(name, group)
      group[run]?.push(item)
    }
  })
  return groups
}

export function haveOneCount(runs: readonly (readonly unknown[])[]): boolean {
  return runs.every(({ length }) => length === runs[0]?.length)
}

/** Whether every run has the same names, in whatever order. */
export function agreeOn<Item>(runs: readonly (readonly Item[])[], nameOf: (item: Item) => string): boolean {
  if (!haveOneCount(runs)) return false
  const [first = [], ...others] = runs
  const counts = new Map<string, number>()
  for (const name of first.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1)
  return others.every((items) => {
    const left = new Map(counts)
    return items.every((item) => {
      const name = nameOf(item)
      const count = left.get(name) ?? 0
      left.set(name, count - 1)
      return count > 0
    })
  })
}
