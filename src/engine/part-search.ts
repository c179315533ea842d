// Matches a block whose parts have several lines: records in `@unordered`, and tasks in `@interleaved`.
//
// All parts start at the root of their tree, and each line moves one of them a step down. Where several could move,
// the search tries them in turn, and never twice from the same state. That can take exponential time, so it is bounded.

import { append } from '../support/multimap.js'
import { literalsOf } from './line-pattern.js'
import { groupsOf, type MatchTable } from './match-table.js'
import { type Branch, type PartTree, treeOf } from './part-tree.js'
import type { Block, Rule } from './rule.js'
import { UndecidedError } from './undecided.js'
import { flatEnds } from './unordered.js'

/** What is done with one line: it moves a part on to this branch or, as an optional line, is passed over. */
type Move = Branch | 'pass'

/** A line at which the search has other moves left to try. */
interface Fork {
  readonly depth: number
  readonly untried: Move[]
}

const BASE_STEPS = 1_000_000
const STEPS_PER_LINE = 50
const HASH_RANGE = 2 ** 52

export class PartSearch {
  readonly #tree: PartTree
  /** For each branch, how many parts have reached it, and how many of those have gone on. */
  readonly #entered: Int32Array
  readonly #left: Int32Array
  /** One for each line from `start` on. */
  readonly #moves: Move[] = []
  /** The moves that are no `'pass'`. */
  readonly #path: Branch[] = []
  /** Stands for all of `#entered`. */
  #hash = 0

  constructor(
    private readonly table: MatchTable,
    private readonly block: Block,
    private readonly start: number,
  ) {
    this.#tree = treeOf(block)
    this.#entered = new Int32Array(this.#tree.size)
    this.#left = new Int32Array(this.#tree.size)
    this.#entered[0] = this.#tree.root.size
  }

  /** Yields each line before which the block can end. */
  *ends(): Generator<number, undefined> {
    const forks: Fork[] = []
    const visited = new Set<string>()
    let hasTurnedBack = false
    for (;;) {
      const line = this.start + this.#moves.length
      const isComplete = this.#path.length === this.block.rules.length
      if (isComplete) yield line
      // Without optional lines there is only one end.
      if (isComplete && this.table.sequence.optional.length === 0) return

      let moves = isComplete ? [] : this.#movesAt(line)
      if (moves.length > 1) {
        const state = `${line} ${this.#hash} ${this.block.kind === 'unordered' ? this.#path.at(-1)?.id : ''}`
        if (visited.has(state)) moves = []
        else forks.push({ depth: this.#moves.length, untried: moves })
        visited.add(state)
      }
      if (moves.length === 0) {
        while (forks.at(-1)?.untried.length === 0) forks.pop()
        const fork = forks.at(-1)
        if (!fork || (!hasTurnedBack && !this.#hasLinesForAllRules())) return
        hasTurnedBack = true
        while (this.#moves.length > fork.depth) this.#undo()
        moves = fork.untried
      }
      this.#make(moves.pop() as Move)
    }
  }

  /** The line of each rule, at the end that `ends` has just yielded. */
  placement(): Map<Rule, number> {
    const linesAt = new Map<Branch, number[][]>()
    this.#moves.forEach((move, at) => {
      if (move === 'pass') return
      // Of the parts that wait at the branch above, a record's own is the last to have come.
      const waiting = linesAt.get(move.parent as Branch)
      const lines = (this.block.kind === 'unordered' ? waiting?.pop() : waiting?.shift()) ?? []
      lines.push(this.start + at)
      append(linesAt, move, lines)
    })
    const placement = new Map<Rule, number>()
    for (const [{ complete }, all] of linesAt) {
      for (const [nth, lines] of all.entries())
        for (const [at, line] of lines.entries()) placement.set(complete?.[nth]?.[at] as Rule, line)
    }
    return placement
  }

  /** The likeliest comes last. */
  #movesAt(line: number): Move[] {
    if (line >= this.table.lines.length) return []
    const moves: Move[] = this.table.optionalRule(line) ? ['pass'] : []
    const { root, branches } = this.#tree
    const fitting = this.table.fittingGroups(this.block, line)
    const groups = fitting.length > 1 ? this.#narrowestFirst(fitting) : fitting
    const current = this.#path.at(-1) ?? root
    const mayStartRecord = current !== root && this.#waitingAt(current) <= (current.complete?.length ?? 0)
    const offer = (branch: Branch | undefined): void => {
      if (
        branch &&
        (this.#entered[branch.id] as number) < branch.size &&
        this.#waitingAt(branch.parent as Branch) > 0
      )
        moves.push(branch)
    }
    for (let at = groups.length - 1; at >= 0; at--) {
      const group = groups[at] as number
      if (this.block.kind === 'interleaved') {
        for (const branch of branches.get(group) ?? []) offer(branch)
        continue
      }
      if (mayStartRecord) offer(root.children?.get(group))
      offer(current.children?.get(group))
    }
    return moves
  }

  /** A rule with wildcards is kept for the lines that only it fits. */
  #narrowestFirst(groups: readonly number[]): number[] {
    const { members } = groupsOf(this.block)
    const lengths = new Map(
      groups.map((group) => [group, literalsOf(members[group]?.[0]?.pattern ?? '').join('').length]),
    )
    return groups.toSorted((a, b) => (lengths.get(b) as number) - (lengths.get(a) as number))
  }

  #waitingAt({ id }: Branch): number {
    return (this.#entered[id] as number) - (this.#left[id] as number)
  }

  #make(move: Move): void {
    this.table.work++
    if (++this.table.partSteps > BASE_STEPS + STEPS_PER_LINE * this.table.lines.length) {
      throw new UndecidedError(
        `the lines can be shared out among the parts of this @${this.block.kind} in too many ways to try them all. ` +
          'Narrow the tags that fit lines of several parts, or start each part with a line that only it has.',
        this.block.rules[0]?.line,
      )
    }
    this.#moves.push(move)
    if (move === 'pass') return
    this.#path.push(move)
    this.#count(move, 1)
  }

  #undo(): void {
    if (this.#moves.pop() !== 'pass') this.#count(this.#path.pop() as Branch, -1)
  }

  #count({ id, parent }: Branch, by: 1 | -1): void {
    ;(this.#entered[id] as number) += by
    ;(this.#left[(parent as Branch).id] as number) += by
    // The digits of a sine serve as a random number for each branch.
    const weight = Math.floor(Math.abs(Math.sin(id)) * 2 ** 53) % HASH_RANGE
    this.#hash = (this.#hash + (by > 0 ? weight : HASH_RANGE - weight)) % HASH_RANGE
  }

  /** Most mismatches are a changed or a lost line. This finds those without a search, as it ignores the parts. */
  #hasLinesForAllRules(): boolean {
    return !flatEnds(this.table, this.block, this.start).next().done
  }
}
