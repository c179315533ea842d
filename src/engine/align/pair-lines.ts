// After a mismatch, pairs the steps of a golden with the lines of the output so that few differences remain.

import type { MatchTable } from '../match-table.js'
import { between, Grid, type Region, type RowAndLine } from './grid.js'
import { SIMILAR } from './similarity.js'
import { commonPairs, edgePairs, rareWordPairs, uniquePairs } from './split-regions.js'

/** The ways to cut a region into smaller ones, in the order tried. Each is used above `minCells` cells. */
const CUTS = [
  { pairs: edgePairs, minCells: 2500 },
  { pairs: uniquePairs, minCells: 10_000 },
  { pairs: commonPairs, minCells: 40_000 },
  { pairs: rareWordPairs, minCells: 40_000 },
]
const MAX_CELLS = 16_000_000
const NARROW = 64
const WINDOW = 16
const WINDOW_OFFSETS = [...Array(WINDOW).keys()]
/** At most this many lines that a skip would cover are given up to pair a rule with a similar line. */
const SIMILAR_REACH = 200

/** The score for pairing a row with a line; higher is better. An unpaired required line scores -1. */
type PairScore = (row: number, line: number) => number

export function align(table: MatchTable): Grid {
  const grid = new Grid(table)
  const whole = { top: 0, bottom: grid.rows.length, left: 0, right: table.lines.length }
  solve(grid, whole, 0)
  if (hasSkip(grid, whole)) pairBesideSkips(grid, whole)
  return grid
}

function solve(grid: Grid, region: Region, stage: number): void {
  const height = region.bottom - region.top
  const width = region.right - region.left
  const cut = CUTS[stage]
  const affordable = height * width <= MAX_CELLS
  const narrow = affordable && Math.min(height, width) <= NARROW
  // The last two cuts ignore skips, so a region with a skip is solved without them if it is small enough.
  const solveExactly = stage > 0 && (narrow || (affordable && stage > 1 && hasSkip(grid, region)))
  if (cut && height * width > cut.minCells && !solveExactly) {
    savePairs(grid, cut.pairs(grid, region))
    for (const part of between(grid, region)) solve(grid, part, stage + 1)
  } else if (cut || solveExactly) {
    savePairs(grid, bestPairs(grid, region, editScore(grid, region)))
  } else {
    followDiagonal(grid, region)
  }
}

/** Favours the fewest edits. Similarity only breaks ties, to pair a rule with its changed line. */
function editScore(grid: Grid, { top, bottom }: Region): PairScore {
  const tieBreak = 1 / (4 * (bottom - top + 1))
  return (row, line) => {
    const similar = grid.similarity(row, line)
    if (grid.fits(row, line)) return 1 + tieBreak * (1 + similar)
    return grid.table.optionalRule(line) ? Number.NEGATIVE_INFINITY : -1 + tieBreak * (0.001 + similar ** 4)
  }
}

/** Follows the diagonal of a region that is too large to solve, a small window at a time. */
function followDiagonal(grid: Grid, region: Region): void {
  const { bottom, right } = region
  let { top, left } = region
  while (top < bottom && left < right) {
    // If one side is longer and its next item resembles nothing nearby, that item was added or removed.
    const surplus = right - left - (bottom - top)
    const similar = (row: number, line: number): boolean =>
      row < bottom && line < right && (grid.fits(row, line) || grid.similarity(row, line) >= SIMILAR)
    if (
      surplus !== 0 &&
      !WINDOW_OFFSETS.some((offset) =>
        surplus > 0 ? similar(top + offset, left) : similar(top, left + offset),
      )
    ) {
      if (surplus > 0) left++
      else top++
      continue
    }
    const slope = (right - left) / (bottom - top)
    const height = Math.ceil(WINDOW * Math.max(1, 1 / slope))
    const width = Math.ceil(WINDOW * Math.max(1, slope))
    const window = { top, left, bottom: Math.min(bottom, top + height), right: Math.min(right, left + width) }
    const pairs = bestPairs(grid, window, editScore(grid, window))
    // The window's far corner is a guess, so only the pairs near its start are trusted.
    const trusted = pairs.filter(
      ([row, line], at) => at === 0 || (row < top + height / 2 && line < left + width / 2),
    )
    savePairs(grid, trusted)
    const [row, line] = trusted.at(-1) ?? [window.top, window.right - 1]
    top = row + 1
    left = line + 1
  }
}

/**
 * A skip covers a changed line at no cost, so the line's rule would be missing and an update would drop it.
 * Dropping a check is worse than recording more lines. So a rule beside a skip is paired with a line that
 * fits it at any distance, or else with a similar line, or else with the line at the skip's edge.
 */
function pairBesideSkips(grid: Grid, whole: Region): void {
  for (const gap of between(grid, whole, (row, line) => grid.fits(row, line))) {
    if ((gap.bottom - gap.top) * (gap.right - gap.left) > MAX_CELLS || !hasSkip(grid, gap)) continue
    const skips = grid.rows.slice(gap.top, gap.bottom).map(({ kind }) => kind === 'skip')
    const [firstSkip, lastSkip] = [gap.top + skips.indexOf(true), gap.top + skips.lastIndexOf(true)]
    const score: PairScore = (row, line) => {
      // Empty lines are common, so one that fits says little about where the rule belongs.
      if (grid.fits(row, line)) return grid.table.text(line) === '' ? 2 : whole.right + 2 * SIMILAR_REACH
      const similar = grid.table.optionalRule(line) ? -1 : grid.similarity(row, line)
      if (similar >= SIMILAR) return similar * similar * SIMILAR_REACH
      return similar >= 0 && (row < firstSkip || row > lastSkip) ? 0.1 : Number.NEGATIVE_INFINITY
    }
    grid.pairs.fill(-1, gap.top, gap.bottom)
    savePairs(grid, bestPairs(grid, gap, score))
  }
}

function hasSkip({ rows }: Grid, { top, bottom }: Region): boolean {
  return rows.slice(top, bottom).some(({ kind }) => kind === 'skip')
}

function savePairs(grid: Grid, pairs: Iterable<RowAndLine>): void {
  for (const [row, line] of pairs) grid.pairs[row] = line
}

const PAIR = 0
const PASS_ROW = 1
const PASS_LINE = 2

function moveFor(best: number, paired: number, rowPassed: number): number {
  if (best === paired) return PAIR
  return best === rowPassed ? PASS_ROW : PASS_LINE
}

/** Finds the pairs with the highest total score, by dynamic programming from the last row and line back. */
function bestPairs(grid: Grid, { top, bottom, left, right }: Region, score: PairScore): RowAndLine[] {
  const width = right - left
  const moves = new Uint8Array((bottom - top) * width)
  const unpairedScore = (at: number): number => (grid.table.optionalRule(left + at) ? 0 : -1)
  let below = new Float64Array(width + 1)
  let here = new Float64Array(width + 1)
  for (let at = width - 1; at >= 0; at--) below[at] = (below[at + 1] as number) + unpairedScore(at)

  for (let row = bottom - 1; row >= top; row--) {
    const skips = grid.row(row).kind === 'skip'
    here[width] = 0
    for (let at = width - 1; at >= 0; at--) {
      const paired = skips ? Number.NEGATIVE_INFINITY : (below[at + 1] as number) + score(row, left + at)
      const rowPassed = below[at] as number
      const linePassed = (here[at + 1] as number) + (skips ? 0 : unpairedScore(at))
      const best = Math.max(paired, rowPassed, linePassed)
      here[at] = best
      moves[(row - top) * width + at] = moveFor(best, paired, rowPassed)
    }
    ;[below, here] = [here, below]
  }

  const pairs: RowAndLine[] = []
  for (let row = top, line = left; row < bottom && line < right; ) {
    const move = moves[(row - top) * width + line - left]
    if (move === PAIR) pairs.push([row, line])
    if (move !== PASS_LINE) row++
    if (move !== PASS_ROW) line++
  }
  return pairs
}
