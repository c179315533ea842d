// Turns the aligned rows of a grid into a line for each rule.

import type { Rule, Unordered } from '../rule.js'
import type { Placement } from '../sequence.js'
import { Assignment } from '../unordered.js'
import type { Grid } from './grid.js'
import { byRareWords } from './rare-words.js'
import { bigramsOf, SIMILAR, similarity } from './similarity.js'

const MAX_COMPARISONS = 250_000

/** A rule may be placed on a line that it does not fit: that line is its changed form. */
export function placeRules(grid: Grid): Placement {
  const placement = new Map<Rule, number>()
  let free = 0
  for (let row = 0; row < grid.rows.length; ) {
    const step = grid.row(row)
    const line = grid.pairs[row] as number
    const placed = step.kind === 'unordered' ? placeBlock(grid, step, row, free) : []
    if (step.kind === 'line' && line >= 0) placed.push([step, line])
    for (const [rule, taken] of placed) {
      placement.set(rule, taken)
      free = Math.max(free, taken + 1)
    }
    row += step.kind === 'unordered' ? step.rules.length : 1
  }
  return placement
}

/** The rows of a block took lines without regard to which rule fits, so they are assigned afresh. */
function placeBlock(grid: Grid, block: Unordered, top: number, free: number): [Rule, number][] {
  const bottom = top + block.rules.length
  const paired = grid.pairs.subarray(top, bottom).filter((line) => line >= 0)
  const limit = grid.pairs.subarray(bottom).find((line) => line >= 0) ?? grid.table.lines.length
  const first = paired[0] ?? free
  const end = (paired.at(-1) ?? free - 1) + 1

  // The lines around belong to the block too, but beside a skip only as many as it could still need.
  const reach = block.rules.length - paired.length
  const from = grid.rows[top - 1]?.kind === 'skip' ? Math.max(free, first - reach) : free
  const to = grid.rows[bottom]?.kind === 'skip' ? Math.min(limit, end + reach) : limit
  const zone = [...range(first, to), ...range(from, first).reverse()]

  const assignment = new Assignment(grid.table, block)
  for (const line of zone) assignment.add(line)
  const placed = assignment.lines()
  const taken = new Set(placed.values())
  const spare = zone.filter((line) => !taken.has(line) && !grid.table.optionalRule(line))
  const unplaced = block.rules.filter((rule) => !placed.has(rule))
  return [...placed, ...pairChanged(grid, unplaced, spare)]
}

function pairChanged(grid: Grid, rules: readonly Rule[], lines: readonly number[]): [Rule, number][] {
  const option = (
    rule: Rule,
    line: number,
    bigrams = bigramsOf(rule.pattern),
  ): { rule: Rule; line: number; alike: number } => ({
    rule,
    line,
    alike: similarity(bigrams, grid.lineBigrams(line)),
  })
  const everyPair = (): ReturnType<typeof option>[] =>
    rules.flatMap((rule) => {
      const bigrams = bigramsOf(rule.pattern)
      return lines.map((line) => option(rule, line, bigrams))
    })
  /** Each rule with the line that shares a rare word, and the rest in order. */
  const likelyPairs = (): ReturnType<typeof option>[] => {
    const partners = byRareWords(
      rules.map(({ pattern }) => pattern),
      lines.map((line) => grid.table.text(line)),
    )
    const claimed = new Set(partners)
    const others = lines.filter((_, at) => !claimed.has(at)).reverse()
    return rules.flatMap((rule, at) => {
      const line = lines[partners[at] as number] ?? others.pop()
      return line === undefined ? [] : option(rule, line)
    })
  }
  const options = (rules.length * lines.length > MAX_COMPARISONS ? likelyPairs() : everyPair()).filter(
    ({ alike }) => alike >= SIMILAR || (rules.length === 1 && lines.length === 1),
  )
  const pairs = new Map<Rule, number>()
  const taken = new Set<number>()
  for (const { rule, line } of options.sort((a, b) => b.alike - a.alike)) {
    if (pairs.has(rule) || taken.has(line)) continue
    pairs.set(rule, line)
    taken.add(line)
  }
  return [...pairs]
}

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, at) => from + at)
}
