// Cheap ways to find pairs of a row and a line, at which a large region can be cut into small ones.
import { firstIndexWhere } from '../../support/binary-search.js'
import { loadDiff } from '../../support/lazy-imports.js'
import { getOrCreate } from '../../support/multimap.js'
import { groupRules } from '../match-table.js'
import type { Rule } from '../rule.js'
import type { Grid, Region, RowAndLine } from './grid.js'
import { byRareWords } from './rare-words.js'
import { SIMILAR } from './similarity.js'
import { commonIn } from './word-diff.js'

/** This many fitting lines before a change stay unpaired, as a wildcard may have fitted the wrong line. */
const MARGIN = 6
const MAX_EDITS = 1500
/** A diff that needs more than `MAX_EDITS` is tried again on each half, down to this depth. */
const MAX_HALVINGS = 2

/**
 * Pairs rows with lines for as long as they fit, forwards from the start and backwards from the end. That can
 * be millions of pairs, so they are yielded and not collected.
 */
export function* edgePairs(grid: Grid, { top, bottom, left, right }: Region): Generator<RowAndLine> {
  const fittingLines = (row: number, line: number, rowStop: number, lineStop: number, by: number) => {
    const lines: number[] = []
    for (; row !== rowStop && line !== lineStop; line += by) {
      if (grid.fits(row, line)) {
        lines.push(line)
        row += by
      } else if (!grid.table.optionalRule(line)) break
    }
    return lines.slice(0, -MARGIN)
  }
  const head = fittingLines(top, left, bottom, right, 1)
  const tail = fittingLines(bottom - 1, right - 1, top + head.length - 1, head.at(-1) ?? left - 1, -1)
  for (const [at, line] of head.entries()) yield [top + at, line]
  for (const [at, line] of tail.entries()) yield [bottom - 1 - at, line]
}

/** Pairs each rule that occurs once and fits one line with that line, keeping the most that are in order. */
export function uniquePairs(grid: Grid, region: Region): RowAndLine[] {
  const pairs: RowAndLine[] = []
  for (const { rows, count, lastLine } of matchesIn(grid, region).groups) {
    if (rows.length === 1 && count === 1) pairs.push([rows[0] as number, lastLine])
  }
  return longestRising(pairs)
}

/** Pairs the rows and lines that a diff finds unchanged. A part that needs too many edits gets no pairs. */
export function commonPairs(grid: Grid, region: Region): RowAndLine[] {
  const { groups, fitting } = matchesIn(grid, region)
  // Rows and lines that fit nothing cannot be paired, and leaving them out saves the diff many edits.
  const rows = groups.flatMap((group) => (group.count > 0 ? group.rows : [])).sort((a, b) => a - b)
  return rows.length === 0 ? [] : diffPairs(grid, rows, fitting, MAX_HALVINGS)
}

function diffPairs(grid: Grid, rows: number[], lines: number[], halvings: number): RowAndLine[] {
  const comparator = (row: number, line: number): boolean => grid.fits(row, line)
  const changes = loadDiff().diffArrays(rows, lines, { comparator, maxEditLength: MAX_EDITS })
  if (changes)
    return [...commonIn(changes)].map(([row, line]) => [rows[row] as number, lines[line] as number])
  if (halvings === 0) return []
  const [row, line] = [rows.length >> 1, lines.length >> 1]
  return diffPairs(grid, rows.slice(0, row), lines.slice(0, line), halvings - 1).concat(
    diffPairs(grid, rows.slice(row), lines.slice(line), halvings - 1),
  )
}

/** Pairs rules with similar lines that share a rare word with them, keeping the most that are in order. */
export function rareWordPairs(grid: Grid, { top, bottom, left, right }: Region): RowAndLine[] {
  const patterns = grid.rows.slice(top, bottom).map((step) => (step.kind === 'line' ? step.pattern : ''))
  const pairs: RowAndLine[] = []
  byRareWords(patterns, grid.table.lines.slice(left, right)).forEach((line, row) => {
    const [pairRow, pairLine] = [top + row, left + line]
    if (line >= 0 && !grid.table.optionalRule(pairLine) && grid.similarity(pairRow, pairLine) >= SIMILAR)
      pairs.push([pairRow, pairLine])
  })
  return longestRising(pairs)
}

interface EqualRows {
  readonly rows: number[]
  /** How many lines of the region fit these rows. */
  count: number
  lastLine: number
}

interface RegionMatches {
  readonly groups: readonly EqualRows[]
  /** The lines that fit any row. */
  readonly fitting: number[]
}

/** A cut that finds no pair passes the same region on to the next cut, which can reuse its matches. */
const matchesByRegion = new WeakMap<Region, RegionMatches>()

function matchesIn(grid: Grid, region: Region): RegionMatches {
  return getOrCreate(matchesByRegion, region, () => findMatchesIn(grid, region))
}

function findMatchesIn(grid: Grid, { top, bottom, left, right }: Region): RegionMatches {
  const rowOf = new Map<Rule, number>()
  for (let row = top, member = 0; row < bottom; row++) {
    const step = grid.row(row)
    member = row > top && step === grid.rows[row - 1] ? member + 1 : 0
    if (step.kind !== 'skip') rowOf.set(step.kind === 'line' ? step : (step.rules[member] as Rule), row)
  }
  const { members, index } = groupRules([...rowOf.keys()])
  const groups = members.map(
    (rules): EqualRows => ({ rows: rules.map((rule) => rowOf.get(rule) as number), count: 0, lastLine: -1 }),
  )
  const fitting: number[] = []
  for (let line = left; line < right; line++) {
    const found = index.matching(grid.table.text(line), grid.table.bindings)
    if (found.length > 0) fitting.push(line)
    for (const at of found) {
      const group = groups[at] as EqualRows
      group.count++
      group.lastLine = line
    }
  }
  return { groups, fitting }
}

function longestRising(pairs: readonly RowAndLine[]): RowAndLine[] {
  type Chain = { readonly pair: RowAndLine; readonly before: Chain | undefined }
  const tails: Chain[] = []
  for (const pair of pairs) {
    const at = firstIndexWhere(tails, (tail) => tail.pair[1] >= pair[1])
    tails[at] = { pair, before: tails[at - 1] }
  }
  const rising: RowAndLine[] = []
  for (let link = tails.at(-1); link; link = link.before) rising.push(link.pair)
  return rising.reverse()
}
