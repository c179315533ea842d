import { loadDiff } from '../../support/lazy-imports.js'

const WORD = /[\p{L}\p{M}_]+|\p{N}+|[ \t]+|[\s\S]/gu
const MAX_EDITS = 200

/** Splits a text into runs of letters, of digits and of spaces. Any other character is a word by itself. */
export function splitWords(text: string): string[] {
  return text.match(WORD) ?? []
}

/** The offset at which each word starts, and the last one ends. */
export function edgesOf(words: readonly string[]): number[] {
  const edges = [0]
  for (const word of words) edges.push((edges.at(-1) as number) + word.length)
  return edges
}

/** For each word of `before`, its position in `after`, or -1 if it is gone. */
export function commonWords(
  before: readonly string[],
  after: readonly string[],
  maxEditLength = MAX_EDITS,
): Int32Array {
  const common = new Int32Array(before.length).fill(-1)
  const shortest = Math.min(before.length, after.length)
  let head = 0
  for (; head < shortest && before[head] === after[head]; head++) common[head] = head
  let tail = 1
  for (; tail <= shortest - head && before.at(-tail) === after.at(-tail); tail++) {
    common[before.length - tail] = after.length - tail
  }

  // One word that differs, or none, is the usual case and needs no diff.
  if (Math.max(before.length, after.length) - head - tail < 1) return common
  const middle = (words: readonly string[]): string[] => words.slice(head, words.length - tail + 1)
  const changes = loadDiff().diffArrays(middle(before), middle(after), { maxEditLength })
  for (const [from, to] of commonIn(changes ?? [])) common[head + from] = head + to
  return common
}

/** The old and the new index of each item that a diff left unchanged. */
export function* commonIn(
  changes: readonly { added: boolean; removed: boolean; count: number }[],
): Generator<[number, number]> {
  let from = 0
  let to = 0
  for (const { added, removed, count } of changes) {
    for (let at = 0; at < count && !added && !removed; at++) yield [from + at, to + at]
    if (!added) from += count
    if (!removed) to += count
  }
}
