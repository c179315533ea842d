// Cheap ways to cut a large region into small ones.
import { loadDiff } from '../../support/lazy-imports.js'
import { groupRules } from '../match-table.js'
import type { Rule } from '../rule.js'
import type { Grid, Pair, Region } from './grid.js'
import { byRareWords } from './rare-words.js'
import { SIMILAR } from './similarity.js'
import { commonIn } from './word-diff.js'

/** Fitting lines next to a change stay open, since a wildcard there may have taken its neighbour's line. */
const MARGIN = 6
const MAX_EDITS = 1500
/** Past that many edits, each half is tried alone. */
const MAX_HALVINGS = 2

/** The lines that fit from the region's start on, and from its end back. */
export function edgePairs(grid: Grid, { top, bottom, left, right }: Region): Pair[] {
  const run = (row: number, line: number, rowStop: number, lineStop: number, by: number): Pair[] => {
    const pairs: Pair[] = []
    for (; row !== rowStop && line !== lineStop; line += by) {
      if (grid.fits(row, line)) {
        pairs.push([row, line])
        row += by
      } else if (!grid.table.optionalRule(line)) break
    }
    return pairs.slice(0, -MARGIN)
  }
  const head = run(top, left, bottom, right, 1)
  const [lastRow, lastLine] = head.at(-1) ?? [top - 1, left - 1]
  return head.concat(run(bottom - 1, right - 1, lastRow, lastLine, -1).reverse())
}

/** The longest run, in order, of rules that are one of a kind and fit exactly one line. */
export function uniquePairs(grid: Grid, region: Region): Pair[] {
  const pairs: Pair[] = []
  for (const { rows, count, line } of survey(grid, region).groups) {
    if (rows.length === 1 && count === 1) pairs.push([rows[0] as number, line])
  }
  return longestRising(pairs)
}

/** A longest common subsequence, or nothing where it would take too many edits to find. */
export function commonPairs(grid: Grid, region: Region): Pair[] {
  const { groups, fitting } = survey(grid, region)
  // What fits nothing cannot be common, and leaving it out keeps the number of edits down.
  const rows = groups.flatMap((group) => (group.count > 0 ? group.rows : [])).sort((a, b) => a - b)
  return rows.length === 0 ? [] : common(grid, rows, fitting, MAX_HALVINGS)
}

function common(grid: Grid, rows: number[], lines: number[], halvings: number): Pair[] {
  const comparator = (row: number, line: number): boolean => grid.fits(row, line)
  const changes = loadDiff().diffArrays(rows, lines, { comparator, maxEditLength: MAX_EDITS })
  if (changes)
    return [...commonIn(changes)].map(([row, line]) => [rows[row] as number, lines[line] as number])
  if (halvings === 0) return []
  const [row, line] = [rows.length >> 1, lines.length >> 1]
  return common(grid, rows.slice(0, row), lines.slice(0, line), halvings - 1).concat(
    common(grid, rows.slice(row), lines.slice(line), halvings - 1),
  )
}

/** The longest run, in order, of changed lines that a rare word ties to their rules. */
export function rareWordPairs(grid: Grid, { top, bottom, left, right }: Region): Pair[] {
  const patterns = grid.rows.slice(top, bottom).map((step) => (step.kind === 'line' ? step.pattern : ''))
  const pairs: Pair[] = []
  byRareWords(patterns, grid.table.lines.slice(left, right)).forEach((line, row) => {
    const [pairRow, pairLine] = [top + row, left + line]
    if (line >= 0 && !grid.table.optionalRule(pairLine) && grid.similarity(pairRow, pairLine) >= SIMILAR)
      pairs.push([pairRow, pairLine])
  })
  return longestRising(pairs)
}

interface Group {
  readonly rows: number[]
  /** How many lines fit these rows, and the last of them. */
  count: number
  line: number
}

interface Survey {
  readonly groups: readonly Group[]
  /** The lines that fit any row. */
  readonly fitting: number[]
}

/** A region in which one cut finds no pair goes to the next as it is. */
const surveys = new WeakMap<Region, Survey>()

function survey(grid: Grid, region: Region): Survey {
  const known = surveys.get(region) ?? takeSurvey(grid, region)
  surveys.set(region, known)
  return known
}

function takeSurvey(grid: Grid, { top, bottom, left, right }: Region): Survey {
  const rowOf = new Map<Rule, number>()
  for (let row = top, member = 0; row < bottom; row++) {
    const step = grid.row(row)
    member = step === grid.rows[row - 1] ? member + 1 : 0
    if (step.kind !== 'skip') rowOf.set(step.kind === 'line' ? step : (step.rules[member] as Rule), row)
  }
  const { members, index } = groupRules([...rowOf.keys()])
  const groups = members.map(
    (rules): Group => ({ rows: rules.map((rule) => rowOf.get(rule) as number), count: 0, line: -1 }),
  )
  const fitting: number[] = []
  for (let line = left; line < right; line++) {
    const found = index.matching(grid.table.text(line), grid.table.bindings)
    if (found.length > 0) fitting.push(line)
    for (const at of found) {
      const group = groups[at] as Group
      group.count++
      group.line = line
    }
  }
  return { groups, fitting }
}

function longestRising(pairs: readonly Pair[]): Pair[] {
  type Chain = { readonly pair: Pair; readonly before: Chain | undefined }
  const tails: Chain[] = []
  for (const pair of pairs) {
    let low = 0
    let high = tails.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if ((tails[middle] as Chain).pair[1] < pair[1]) low = middle + 1
      else high = middle
    }
    tails[low] = { pair, before: tails[low - 1] }
  }
  const rising: Pair[] = []
  for (let link = tails.at(-1); link; link = link.before) rising.push(link.pair)
  return rising.reverse()
}
