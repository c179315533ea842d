import { type Block, isBlock, type Rule, type Step } from '../rule.js'
import type { Placement } from '../sequence.js'
import { Assignment } from '../unordered.js'
import type { Addition } from './audit.js'
import type { Grid } from './grid.js'
import { placeParts } from './place-parts.js'
import { byRareWords } from './rare-words.js'
import { bigramsOf, SIMILAR, similarity } from './similarity.js'

const MAX_COMPARISONS = 250_000

/** For each block with parts, where its new lines belong, by line. */
export type AdditionsByBlock = Map<Step, Map<number, Addition>>

/** Gives the rules of an aligned grid their lines. A line that does not fit its rule is its changed form. */
export function placeRules(grid: Grid): { placement: Placement; additions: AdditionsByBlock } {
  const placement = new Map<Rule, number>()
  const additions: AdditionsByBlock = new Map()
  let firstFree = 0
  const place = (rule: Rule, line: number): void => {
    placement.set(rule, line)
    firstFree = Math.max(firstFree, line + 1)
  }
  for (let row = 0; row < grid.rows.length; ) {
    const step = grid.row(row)
    const paired = grid.pairs[row] as number
    if (step.kind === 'line' && paired >= 0) place(step, paired)
    if (isBlock(step)) {
      const lines = linesOfBlock(grid, step, row, firstFree)
      const inParts = step.parts && placeParts(grid.table, step, range(lines.from, lines.to))
      for (const [rule, line] of inParts?.placement ?? placeInAnyOrder(grid, step, lines)) place(rule, line)
      if (inParts) additions.set(step, inParts.additions)
      for (const added of inParts?.additions.keys() ?? []) firstFree = Math.max(firstFree, added + 1)
    }
    row += isBlock(step) ? step.rules.length : 1
  }
  return { placement, additions }
}

/** The lines that a block may take are those from `from` up to `to`. Alignment gave it those from `first` on. */
type BlockLines = { readonly from: number; readonly first: number; readonly to: number }

function linesOfBlock(grid: Grid, block: Block, top: number, firstFree: number): BlockLines {
  const bottom = top + block.rules.length
  const paired = grid.pairs.subarray(top, bottom).filter((line) => line >= 0)
  const limit = grid.pairs.subarray(bottom).find((line) => line >= 0) ?? grid.table.lines.length
  const first = paired[0] ?? firstFree
  const end = (paired.at(-1) ?? firstFree - 1) + 1

  // Unpaired lines around the block may belong to it, but beside a skip only as many as it still needs.
  const stillNeeded = block.rules.length - paired.length
  const from = grid.rows[top - 1]?.kind === 'skip' ? Math.max(firstFree, first - stillNeeded) : firstFree
  const to = grid.rows[bottom]?.kind === 'skip' ? Math.min(limit, end + stillNeeded) : limit
  return { from, first, to }
}

/** Alignment paired lines with the block as a whole. This works out which of its rules gets which line. */
function placeInAnyOrder(grid: Grid, block: Block, { from, first, to }: BlockLines): [Rule, number][] {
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
  const isOnlyPair = rules.length === 1 && lines.length === 1
  const likely = rules.length * lines.length > MAX_COMPARISONS ? likelyLines(grid, rules, lines) : undefined
  const scored = rules.flatMap((rule, at): ScoredLine[] => {
    const bigrams = bigramsOf(rule.pattern)
    return (likely?.[at] ?? lines)
      .map((line) => ({ rule, line, alike: similarity(bigrams, grid.lineBigrams(line)) }))
      .filter(({ alike }) => alike >= SIMILAR || isOnlyPair)
  })
  const pairs = new Map<Rule, number>()
  const taken = new Set<number>()
  for (const { rule, line } of scored.sort((a, b) => b.alike - a.alike)) {
    if (pairs.has(rule) || taken.has(line)) continue
    pairs.set(rule, line)
    taken.add(line)
  }
  return [...pairs]
}

/** For large blocks: offers each rule only the line that shares a rare word, and the rest in order. */
function likelyLines(grid: Grid, rules: readonly Rule[], lines: readonly number[]): number[][] {
  const partners = byRareWords(
    rules.map(({ pattern }) => pattern),
    lines.map((line) => grid.table.text(line)),
  )
  const claimed = new Set(partners)
  const others = lines.filter((_, at) => !claimed.has(at)).reverse()
  return Array.from(partners, (partner) => {
    const line = lines[partner] ?? others.pop()
    return line === undefined ? [] : [line]
  })
}

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, at) => from + at)
}
