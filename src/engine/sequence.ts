import { findReading, type Search } from './backtracking.js'
import type { MatchTable } from './match-table.js'
import { PartSearch } from './part-search.js'
import { type Block, isBlock, lineCount, type Rule, type Step } from './rule.js'
import { Assignment, flatEnds } from './unordered.js'

/** The index of the output line that each rule was placed on. */
export type Placement = ReadonlyMap<Rule, number>

/** The line at which each step starts and the last ends, or undefined if the steps do not fit the output. */
export function readSequence(table: MatchTable): number[] | undefined {
  return findReading(new SequenceSearch(table))
}

export function placementOf(table: MatchTable, bounds: readonly number[]): Placement {
  const placement = new Map<Rule, number>()
  table.sequence.steps.forEach((step, at) => {
    const end = bounds[at + 1] as number
    if (step.kind === 'line') placement.set(step, end - 1)
    if (isBlock(step))
      for (const [rule, line] of placeBlock(table, step, bounds[at] as number, end)) placement.set(rule, line)
  })
  return placement
}

function placeBlock(table: MatchTable, block: Block, start: number, end: number): Placement {
  if (hasLongParts(block)) {
    const search = new PartSearch(table, block, start)
    for (const found of search.ends()) if (found === end) break
    return search.placement()
  }
  const assignment = new Assignment(table, block)
  for (let line = start; line < end; line++) assignment.add(line)
  return assignment.lineByRule()
}

function hasLongParts({ parts, rules }: Block): boolean {
  return parts !== undefined && parts.length < rules.length
}

// Among consecutive optional lines, a step only tries its earliest end. A later end gains nothing, because
// the next step can pass over the remaining optional lines anyway.
class SequenceSearch implements Search {
  readonly count: number
  private readonly steps: readonly Step[]
  private readonly hasOptional: boolean
  private readonly lastSkip: number

  constructor(private readonly table: MatchTable) {
    this.steps = table.sequence.steps
    this.count = this.steps.length
    this.hasOptional = table.sequence.optional.length > 0
    this.lastSkip = this.steps.findLastIndex((step) => step.kind === 'skip')
  }

  firstEnd(at: number, start: number): number {
    const step = this.steps[at] as Step
    if (step.kind === 'skip') return start
    if (step.kind !== 'line') return this.blockEnds(step, start).next().value ?? -1
    if (this.table.fits(step, start)) return start + 1
    return this.hasOptional ? (this.lineEnds(step, start).next().value ?? -1) : -1
  }

  allEnds(at: number, start: number, latest: number): Iterator<number> | undefined {
    const step = this.steps[at] as Step
    if (step.kind === 'skip') {
      // Without optional lines, what follows the last skip has one possible place.
      return at === this.lastSkip && !this.hasOptional ? [latest].values() : this.skipEnds(at, start)
    }
    if (!this.hasOptional) return undefined
    return step.kind === 'line' ? this.lineEnds(step, start) : this.blockEnds(step, start)
  }

  isWildcard(at: number): boolean {
    return this.steps[at]?.kind === 'skip'
  }

  startsCanShareEnd(): boolean {
    return this.hasOptional
  }

  latestStarts(): number[] {
    const latest = new Array<number>(this.count + 1).fill(this.table.lines.length)
    for (let at = this.count - 1; at >= 0; at--) {
      latest[at] = (latest[at + 1] as number) - lineCount(this.steps[at] as Step)
    }
    return latest
  }

  isFinalPosition(position: number): boolean {
    return this.table.nextRequired(position) === this.table.lines.length
  }

  private *skipEnds(at: number, start: number): Generator<number, undefined> {
    // Testing the last of the rules that directly follow the skip rejects most ends early if lines repeat.
    let count = 0
    while (!this.hasOptional && this.steps[at + count + 1]?.kind === 'line') count++
    const last = count > 1 ? (this.steps[at + count] as Rule) : undefined
    for (let end = start; end <= this.table.lines.length; end = this.table.nextRequired(end) + 1) {
      if (!last || this.table.fits(last, end + count - 1)) yield end
    }
  }

  private *lineEnds(rule: Rule, start: number): Generator<number, undefined> {
    const required = this.table.nextRequired(start)
    let line = start
    while (line < required && !this.table.fits(rule, line)) line++
    if (line < required) yield line + 1
    if (this.table.fits(rule, required)) yield required + 1
  }

  private *blockEnds(block: Block, start: number): Generator<number, undefined> {
    const { table } = this
    if (!hasLongParts(block)) yield* flatEnds(table, block, start)
    // After a skip every line is tried as the start, and a search is too costly to set up for each.
    else if (
      start < table.lines.length &&
      (table.fittingGroups(block, start).length > 0 || table.optionalRule(start))
    )
      yield* new PartSearch(table, block, start).ends()
  }
}
