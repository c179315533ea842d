import { likeness, type Sketch, sketchOf } from './likeness.js'
import { lineCount, type Step } from './rule.js'
import type { Trial } from './trial.js'

/** Rows `top` to `bottom` and lines `left` to `right`, each without its end. */
export interface Region {
  readonly top: number
  readonly bottom: number
  readonly left: number
  readonly right: number
}

/** A row and the line that it is known to take. */
export type Pin = readonly [row: number, line: number]

/**
 * The steps of a sequence as rows against the lines of an output. An unordered block has a row for
 * each of its rules, and any of those rows takes any line that fits the block.
 */
export class Grid {
  readonly rows: Step[] = []
  /** The line that each row is paired with, whether it fits or has changed, or -1. */
  readonly pairs: Int32Array
  readonly #rowSketches: (Sketch | undefined)[]
  readonly #lineSketches: (Sketch | undefined)[]

  constructor(readonly trial: Trial) {
    for (const step of trial.sequence.steps) {
      for (let left = step.kind === 'skip' ? 1 : lineCount(step); left > 0; left--) this.rows.push(step)
    }
    this.pairs = new Int32Array(this.rows.length).fill(-1)
    this.#rowSketches = new Array(this.rows.length)
    this.#lineSketches = new Array(trial.lines.length)
  }

  row(row: number): Step {
    return this.rows[row] as Step
  }

  fits(row: number, line: number): boolean {
    const step = this.row(row)
    if (step.kind === 'line') return this.trial.fits(step, line)
    return step.kind === 'unordered' && this.trial.fittingGroups(step, line).length > 0
  }

  likeness(row: number, line: number): number {
    const step = this.row(row)
    if (step.kind !== 'line') return 0
    this.#rowSketches[row] ??= sketchOf(step.pattern)
    return likeness(this.#rowSketches[row], this.lineSketch(line))
  }

  lineSketch(line: number): Sketch {
    this.#lineSketches[line] ??= sketchOf(this.trial.text(line))
    return this.#lineSketches[line]
  }
}

/** The regions that lie between the pins. */
export function* between(region: Region, pins: Iterable<Pin>): Generator<Region> {
  let { top, left } = region
  for (const [row, line] of pins) {
    if (top < row && left < line) yield { top, bottom: row, left, right: line }
    top = row + 1
    left = line + 1
  }
  if (top < region.bottom && left < region.right) yield { ...region, top, left }
}
