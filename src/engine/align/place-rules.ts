import type { Rule, Unordered } from '../rule.js'
import type { Placement } from '../sequence.js'
import { Assignment } from '../unordered.js'
import type { Grid } from './grid.js'
import { byRareWords } from './rare-words.js'
import { bigramsOf, SIMILAR, similarity } from './similarity.js'

const MAX_COMPARISONS = 250_000

/** Gives the rules of an aligned grid their lines. A line that does not fit its rule is its changed form. */
export function placeRules(grid: Grid): Placement {
  const placement = new Map<Rule, number>()
  let firstFree = 0
  for (let row = 0; row < grid.rows.length; ) {
    const step = grid.row(row)
    const line = grid.pairs[row] as number
    const placed = step.kind === 'unordered' ? placeBlock(grid, step, row, firstFree) : []
    if (step.kind === 'line' && line >= 0) placed.push([step, line])
    for (const [rule, taken] of placed) {
      placement.set(rule, taken)
      firstFree = Math.max(firstFree, taken + 1)
    }
    row += step.kind === 'unordered' ? step.rules.length : 1
  }
  return placement
}

/** Alignment paired lines with the block as a whole. This works out which of its rules gets which line. */
function placeBlock(grid: Grid, block: Unordered, top: number, firstFree: number): [Rule, number][] {
  const bottom = top + block.rules.length
  const paired = grid.pairs.subarray(top, bottom).filter((line) => line >= 0)
  const limit = grid.pairs.subarray(bottom).find((line) => line >= 0) ?? grid.table.lines.length
  const first = paired[0] ?? firstFree
  const end = (paired.at(-1) ?? firstFree - 1) + 1

  // Unpaired lines around the block may belong to it, but beside a skip only as many as it still needs.
  const stillNeeded = block.rules.length - paired.length
  const from = grid.rows[top - 1]?.kind === 'skip' ? Math.max(firstFree, first - stillNeeded) : firstFree
  const to = grid.rows[bottom]?.kind === 'skip' ? Math.min(limit, end + stillNeeded) : limit
  const candidates = [...range(first, to), ...range(from, first).reverse()]

  const assignment = new Assignment(grid.table, block)
  for (const line of candidates) assignment.add(line)
  const placed = assignment.lineByRule()
  const taken = new Set(placed.values())
  const spare = candidates.filter((line) => !taken.has(line) && !grid.table.optionalRule(line))
  const unplaced = block.rules.filter((rule) => !placed.has(rule))
  return [...placed, ...pairChanged(grid, unplaced, spare)]
}

type ScoredLine = { readonly rule: Rule; readonly line: number; readonly alike: number }

/** Pairs the rules of a block that got no line with the lines left over, the most similar first. */
function pairChanged(grid: Grid, rules: readonly Rule[], lines: readonly number[]): [Rule, number][] {
  const score = (rule: Rule, line: number, bigrams = bigramsOf(rule.pattern)): ScoredLine => {
    return { rule, line, alike: similarity(bigrams, grid.lineBigrams(line)) }
  }
  const everyPair = (): ScoredLine[] =>
    rules.flatMap((rule) => {
      const bigrams = bigramsOf(rule.pattern)
      return lines.map((line) => score(rule, line, bigrams))
    })
  /** For large blocks: pairs each rule with the line that shares a rare word, and the rest in order. */
  const likelyPairs = (): ScoredLine[] => {
    const partners = byRareWords(
      rules.map(({ pattern }) => pattern),
      lines.map((line) => grid.table.text(line)),
    )
    const claimed = new Set(partners)
    const others = lines.filter((_, at) => !claimed.has(at)).reverse()
    return rules.flatMap((rule, at) => {
      const line = lines[partners[at] as number] ?? others.pop()
      return line === undefined ? [] : score(rule, line)
    })
  }
  const scored = (rules.length * lines.length > MAX_COMPARISONS ? likelyPairs() : everyPair()).filter(
    ({ alike }) => alike >= SIMILAR || (rules.length === 1 && lines.length === 1),
  )
  const pairs = new Map<Rule, number>()
  const taken = new Set<number>()
  for (const { rule, line } of scored.sort((a, b) => b.alike - a.alike)) {
    if (pairs.has(rule) || taken.has(line)) continue
    pairs.set(rule, line)
    taken.add(line)
  }
  return [...pairs]
}

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, at) => from + at)
}
