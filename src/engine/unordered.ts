import { getOrCreate } from '../support/multimap.js'
import { groupsOf, type MatchTable } from './match-table.js'
import type { Block, Rule } from './rule.js'

/** A one-to-one assignment of lines to the rules of an unordered block, grown a line at a time. */
export class Assignment {
  readonly #members: readonly (readonly Rule[])[]
  readonly #linesByGroup = new Map<number, Set<number>>()
  readonly #groupOf = new Map<number, number>()
  /** Full groups in which no room can be made by moving lines. Adding more lines cannot change that. */
  readonly #exhausted = new Set<number>()

  constructor(
    private readonly table: MatchTable,
    private readonly block: Block,
  ) {
    this.#members = groupsOf(block).members
  }

  get complete(): boolean {
    return this.#groupOf.size === this.block.rules.length
  }

  /**
   * Assigns the line to a rule, moving earlier lines to other rules that fit them if need be, and returns
   * whether that worked. A required line may also take the place of an optional one.
   */
  add(line: number): boolean {
    const required = !this.table.optionalRule(line)
    if (this.complete && !required) return false
    const reachedFrom = new Map<number, number>()
    let evictable: number | undefined
    const queue = [line]
    for (const moving of queue) {
      const newGroups = this.table
        .fittingGroups(this.block, moving)
        .filter((group) => !reachedFrom.has(group) && !this.#exhausted.has(group))
      for (const group of newGroups) {
        reachedFrom.set(group, moving)
        if (this.#linesOf(group).size < (this.#members[group]?.length ?? 0)) {
          this.#moveAlongPath(group, reachedFrom)
          return true
        }
      }
      for (const rival of newGroups.flatMap((group) => [...this.#linesOf(group)])) {
        queue.push(rival)
        if (required && this.table.optionalRule(rival)) evictable ??= rival
      }
    }
    if (evictable === undefined) {
      if (required) for (const group of reachedFrom.keys()) this.#exhausted.add(group)
      return false
    }
    this.#moveAlongPath(this.#release(evictable) as number, reachedFrom)
    return true
  }

  lineByRule(): Map<Rule, number> {
    const lines = new Map<Rule, number>()
    for (const [group, groupLines] of this.#linesByGroup) {
      const ordered = [...groupLines].sort((a, b) => a - b)
      for (const [at, line] of ordered.entries()) lines.set(this.#members[group]?.[at] as Rule, line)
    }
    return lines
  }

  /** Moves a line into the group `free`, another into the place that it left, and so on to the new line. */
  #moveAlongPath(free: number, reachedFrom: ReadonlyMap<number, number>): void {
    for (let group: number | undefined = free; group !== undefined; ) {
      const line = reachedFrom.get(group) as number
      const vacated = this.#release(line)
      this.#linesOf(group).add(line)
      this.#groupOf.set(line, group)
      group = vacated
    }
  }

  #release(line: number): number | undefined {
    const group = this.#groupOf.get(line)
    if (group !== undefined) this.#linesOf(group).delete(line)
    this.#groupOf.delete(line)
    return group
  }

  #linesOf(group: number): Set<number> {
    return getOrCreate(this.#linesByGroup, group, () => new Set())
  }
}

/** Each line before which a block that starts at `start` can end, if its rules may take their lines in any order. */
export function* flatEnds(table: MatchTable, block: Block, start: number): Generator<number, undefined> {
  const assignment = new Assignment(table, block)
  if (assignment.complete) yield start
  for (let line = start; line < table.lines.length; line++) {
    if (assignment.add(line)) {
      if (assignment.complete) yield line + 1
    } else if (!table.optionalRule(line)) return
  }
}
