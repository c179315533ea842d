// Pairs the rows of a sequence with the lines of an output that it does not match, with as few differences as
// it can.

import type { MatchTable } from '../match-table.js'
import { between, Grid, type Pair, type Region } from './grid.js'
import { SIMILAR } from './similarity.js'
import { commonPairs, edgePairs, rareWordPairs, uniquePairs } from './split-regions.js'

/** The ways to cut a region, in the order tried, and the number of cells from which each is worth it. */
const CUTS = [
  { pairs: edgePairs, from: 2500 },
  { pairs: uniquePairs, from: 10_000 },
  { pairs: commonPairs, from: 40_000 },
  { pairs: rareWordPairs, from: 40_000 },
]
const MAX_CELLS = 16_000_000
const NARROW = 64
const WINDOW = 16
const NEAR = [...Array(WINDOW).keys()]
/** How many lines are taken out of a skip, at most, to reach one that is like a rule. */
const SIMILAR_REACH = 200

/** What pairing a row with a line is worth. A line that nothing accounts for costs 1. */
type Worth = (row: number, line: number) => number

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
  // The later cuts know nothing of skips.
  const exact = stage > 0 && (narrow || (affordable && stage > 1 && hasSkip(grid, region)))
  if (cut && height * width > cut.from && !exact) {
    const pairs = cut.pairs(grid, region)
    keep(grid, pairs)
    for (const part of pairs.length > 0 ? between(region, pairs) : [region]) solve(grid, part, stage + 1)
  } else if (cut || exact) {
    keep(grid, bestPairs(grid, region, fewestEdits(grid, region)))
  } else {
    slide(grid, region)
  }
}

/** Lines that fit come first. Similarity only breaks ties, and says which line is a changed form of which. */
function fewestEdits(grid: Grid, { top, bottom }: Region): Worth {
  const tieBreak = 1 / (4 * (bottom - top + 1))
  return (row, line) => {
    const alike = grid.similarity(row, line)
    if (grid.fits(row, line)) return 1 + tieBreak * (1 + alike)
    return grid.table.optionalRule(line) ? Number.NEGATIVE_INFINITY : -1 + tieBreak * (0.001 + alike ** 4)
  }
}

/** Follows the diagonal of a region that is too large to solve, a small window at a time. */
function slide(grid: Grid, region: Region): void {
  const { bottom, right } = region
  let { top, left } = region
  while (top < bottom && left < right) {
    // A line or row that is like nothing near it was added or removed, if its side has any to spare.
    const surplus = right - left - (bottom - top)
    const alike = (row: number, line: number): boolean =>
      row < bottom && line < right && (grid.fits(row, line) || grid.similarity(row, line) >= SIMILAR)
    if (
      surplus !== 0 &&
      !NEAR.some((offset) => (surplus > 0 ? alike(top + offset, left) : alike(top, left + offset)))
    ) {
      if (surplus > 0) left++
      else top++
      continue
    }
    const slope = (right - left) / (bottom - top)
    const height = Math.ceil(WINDOW * Math.max(1, 1 / slope))
    const width = Math.ceil(WINDOW * Math.max(1, slope))
    const window = { top, left, bottom: Math.min(bottom, top + height), right: Math.min(right, left + width) }
    const pairs = bestPairs(grid, window, fewestEdits(grid, window))
    // The window's far corner is a guess, so only the pairs near its start are trusted.
    const trusted = pairs.filter(
      ([row, line], at) => at === 0 || (row < top + height / 2 && line < left + width / 2),
    )
    keep(grid, trusted)
    const [row, line] = trusted.at(-1) ?? [window.top, window.right - 1]
    top = row + 1
    left = line + 1
  }
}

/**
 * A skip hides a changed line at no cost, which would leave its rule missing and an update with nothing to
 * put in its place. Dropping a check is worse than recording more lines, so beside a skip a rule gets a line
 * that fits it however far off, or else one that is like it, or else the one in its place at the skip's edge.
 */
function pairBesideSkips(grid: Grid, whole: Region): void {
  const fitting: Pair[] = []
  grid.pairs.forEach((line, row) => {
    if (line >= 0 && grid.fits(row, line)) fitting.push([row, line])
  })
  for (const gap of between(whole, fitting)) {
    if ((gap.bottom - gap.top) * (gap.right - gap.left) > MAX_CELLS || !hasSkip(grid, gap)) continue
    const skips = grid.rows.slice(gap.top, gap.bottom).map(({ kind }) => kind === 'skip')
    const [firstSkip, lastSkip] = [gap.top + skips.indexOf(true), gap.top + skips.lastIndexOf(true)]
    const worth: Worth = (row, line) => {
      // An empty line is found anywhere, and is no sign of where a rule belongs.
      if (grid.fits(row, line)) return grid.table.text(line) === '' ? 2 : whole.right + 2 * SIMILAR_REACH
      const alike = grid.table.optionalRule(line) ? -1 : grid.similarity(row, line)
      if (alike >= SIMILAR) return alike * alike * SIMILAR_REACH
      return alike >= 0 && (row < firstSkip || row > lastSkip) ? 0.1 : Number.NEGATIVE_INFINITY
    }
    grid.pairs.fill(-1, gap.top, gap.bottom)
    keep(grid, bestPairs(grid, gap, worth))
  }
}

function hasSkip({ rows }: Grid, { top, bottom }: Region): boolean {
  return rows.slice(top, bottom).some(({ kind }) => kind === 'skip')
}

function keep(grid: Grid, pairs: readonly Pair[]): void {
  for (const [row, line] of pairs) grid.pairs[row] = line
}

const PAIR = 0
const PASS_ROW = 1
const PASS_LINE = 2

/** The pairs of greatest total worth, by dynamic programming from the region's far corner. */
function bestPairs(grid: Grid, { top, bottom, left, right }: Region, worth: Worth): Pair[] {
  const width = right - left
  const moves = new Uint8Array((bottom - top) * width)
  const leaving = (at: number): number => (grid.table.optionalRule(left + at) ? 0 : -1)
  let below = new Float64Array(width + 1)
  let here = new Float64Array(width + 1)
  for (let at = width - 1; at >= 0; at--) below[at] = (below[at + 1] as number) + leaving(at)

  for (let row = bottom - 1; row >= top; row--) {
    const skips = grid.row(row).kind === 'skip'
    here[width] = 0
    for (let at = width - 1; at >= 0; at--) {
      const paired = skips ? Number.NEGATIVE_INFINITY : (below[at + 1] as number) + worth(row, left + at)
      const rowPassed = below[at] as number
      const linePassed = (here[at + 1] as number) + (skips ? 0 : leaving(at))
      const best = Math.max(paired, rowPassed, linePassed)
      here[at] = best
      moves[(row - top) * width + at] = best === paired ? PAIR : best === rowPassed ? PASS_ROW : PASS_LINE
    }
    ;[below, here] = [here, below]
  }

  const pairs: Pair[] = []
  for (let row = top, line = left; row < bottom && line < right; ) {
    const move = moves[(row - top) * width + line - left]
    if (move === PAIR) pairs.push([row, line])
    if (move !== PASS_LINE) row++
    if (move !== PASS_ROW) line++
  }
  return pairs
}
