import { groupsOf, type MatchTable } from './match-table.js'
import type { Rule, Unordered } from './rule.js'

/** A one-to-one assignment of lines to the rules of an unordered block, grown a line at a time. */
export class Assignment {
  readonly #members: readonly (readonly Rule[])[]
  readonly #holders = new Map<number, Set<number>>()
  readonly #groupOf = new Map<number, number>()
  /** Groups from which no reshuffle leads to room. More lines cannot change that. */
  readonly #closed = new Set<number>()

  constructor(
    private readonly table: MatchTable,
    private readonly block: Unordered,
  ) {
    this.#members = groupsOf(block).members
  }

  get complete(): boolean {
    return this.#groupOf.size === this.block.rules.length
  }

  /**
   * Gives the line a rule if any reshuffle of the others allows it.
   * A line that is not optional may also push out one that is.
   */
  add(line: number): boolean {
    const required = !this.table.optionalRule(line)
    if (this.complete && !required) return false
    const reachedFrom = new Map<number, number>()
    let spare: number | undefined
    const queue = [line]
    for (const seeker of queue) {
      const fresh = this.table
        .fittingGroups(this.block, seeker)
        .filter((group) => !reachedFrom.has(group) && !this.#closed.has(group))
      for (const group of fresh) {
        reachedFrom.set(group, seeker)
        if (this.#holdersOf(group).size < (this.#members[group]?.length ?? 0)) {
          this.#shift(group, reachedFrom)
          return true
        }
      }
      for (const holder of fresh.flatMap((group) => [...this.#holdersOf(group)])) {
        queue.push(holder)
        if (required && this.table.optionalRule(holder)) spare ??= holder
      }
    }
    if (spare === undefined) {
      if (required) for (const group of reachedFrom.keys()) this.#closed.add(group)
      return false
    }
    this.#shift(this.#release(spare) as number, reachedFrom)
    return true
  }

  /** The line of each rule that has one. */
  lines(): Map<Rule, number> {
    const lines = new Map<Rule, number>()
    for (const [group, holders] of this.#holders) {
      const ordered = [...holders].sort((a, b) => a - b)
      for (const [at, line] of ordered.entries()) lines.set(this.#members[group]?.[at] as Rule, line)
    }
    return lines
  }

  /** Moves each line on the path to a group with room one place along. */
  #shift(free: number, reachedFrom: ReadonlyMap<number, number>): void {
    for (let group: number | undefined = free; group !== undefined; ) {
      const line = reachedFrom.get(group) as number
      const vacated = this.#release(line)
      this.#holdersOf(group).add(line)
      this.#groupOf.set(line, group)
      group = vacated
    }
  }

  #release(line: number): number | undefined {
    const group = this.#groupOf.get(line)
    if (group !== undefined) this.#holdersOf(group).delete(line)
    this.#groupOf.delete(line)
    return group
  }

  #holdersOf(group: number): Set<number> {
    const holders = this.#holders.get(group) ?? new Set()
    this.#holders.set(group, holders)
    return holders
  }
}
