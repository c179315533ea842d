/** The index of the first item that passes the test, or the length. All items after that one must pass too. */
export function firstIndexWhere<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  let low = 0
  let high = items.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (test(items[middle] as Item)) high = middle
    else low = middle + 1
  }
  return low
}
