import type { MatchTable } from '../match-table.js'
import { isBlock, lineCount, type Step } from '../rule.js'
import { type Bigrams, bigramsOf, similarity } from './similarity.js'

/** A part of the grid: the rows from `top` and the lines from `left`, not including `bottom` and `right`. */
export interface Region {
  readonly top: number
  readonly bottom: number
  readonly left: number
  readonly right: number
}

export type RowAndLine = readonly [row: number, line: number]

/**
 * A table for aligning a golden with an output: its rows are the steps, its columns the output's lines. An
 * unordered block has a row for each of its rules, and each such row fits any line that fits the block.
 */
export class Grid {
  readonly rows: Step[] = []
  /** For each row, the line that it is paired with, or -1. The line may fit the row or be a changed form. */
  readonly pairs: Int32Array
  readonly #rowBigrams: (Bigrams | undefined)[]
  readonly #lineBigrams: (Bigrams | undefined)[]

  constructor(readonly table: MatchTable) {
    for (const step of table.sequence.steps) {
      for (let left = step.kind === 'skip' ? 1 : lineCount(step); left > 0; left--) this.rows.push(step)
    }
    this.pairs = new Int32Array(this.rows.length).fill(-1)
    this.#rowBigrams = new Array(this.rows.length)
    this.#lineBigrams = new Array(table.lines.length)
  }

  row(row: number): Step {
    return this.rows[row] as Step
  }

  fits(row: number, line: number): boolean {
    const step = this.row(row)
    if (step.kind === 'line') return this.table.fits(step, line)
    return isBlock(step) && this.table.fittingGroups(step, line).length > 0
  }

  similarity(row: number, line: number): number {
    const step = this.row(row)
    if (step.kind !== 'line') return 0
    this.#rowBigrams[row] ??= bigramsOf(step.pattern)
    return similarity(this.#rowBigrams[row], this.lineBigrams(line))
  }

  lineBigrams(line: number): Bigrams {
    this.#lineBigrams[line] ??= bigramsOf(this.table.text(line))
    return this.#lineBigrams[line]
  }
}

/** Cuts the region at its paired rows, and yields each piece that still has both rows and lines. */
export function* between(
  { pairs }: Grid,
  region: Region,
  cutsAt: (row: number, line: number) => boolean = () => true,
): Generator<Region> {
  let { top, left } = region
  for (let row = top; row < region.bottom; row++) {
    const line = pairs[row] as number
    if (line < 0 || !cutsAt(row, line)) continue
    if (top < row && left < line) yield { top, bottom: row, left, right: line }
    top = row + 1
    left = line + 1
  }
  // An uncut region stays the same object, because its matches are cached by it.
  if (top < region.bottom && left < region.right) yield top === region.top ? region : { ...region, top, left }
}
