import { getOrCreate } from '../support/multimap.js'
import { type Bindings, patternKey } from './line-pattern.js'
import { type Block, fits, type Rule, type Sequence } from './rule.js'
import { indexOf, RuleIndex } from './rule-index.js'
import { UndecidedError } from './undecided.js'

/** Rules grouped by pattern, so that a thousand equal rules cost no more to test than one. */
interface RuleGroups {
  readonly members: readonly (readonly Rule[])[]
  /** For each rule, the index of its group. */
  readonly groupOf: readonly number[]
  readonly index: RuleIndex
}

export function groupRules(rules: readonly Rule[]): RuleGroups {
  const byKey = new Map<string, number>()
  const members: Rule[][] = []
  const groupOf = rules.map((rule) => {
    const key = patternKey(rule.pattern)
    const group = byKey.get(key)
    if (group !== undefined) members[group]?.push(rule)
    else byKey.set(key, members.push([rule]) - 1)
    return group ?? members.length - 1
  })
  return { members, groupOf, index: new RuleIndex(members.map((group) => group[0] as Rule)) }
}

const groupsByBlock = new WeakMap<Block, RuleGroups>()

export function groupsOf(block: Block): RuleGroups {
  return getOrCreate(groupsByBlock, block, () => groupRules(block.rules))
}

/** Answers which rules of a sequence fit which lines of an output, for one set of capture bindings. */
export class MatchTable {
  /** Roughly how many times a line has been tested. The search for captures limits its work by this. */
  work = 0
  /** How many moves the searches in blocks with parts have made. They limit their work by this. */
  partSteps = 0
  readonly #optionalRules: (Rule | null)[] = []
  readonly #nextRequired = new Map<number, number>()
  readonly #fittingGroups = new Map<Block, (readonly number[] | undefined)[]>()

  constructor(
    readonly sequence: Sequence,
    readonly lines: readonly string[],
    readonly bindings: Bindings,
  ) {}

  text(line: number): string {
    return this.lines[line] as string
  }

  fits(rule: Rule, line: number): boolean {
    this.work++
    try {
      return line < this.lines.length && fits(rule, this.text(line), this.bindings)
    } catch (error) {
      if (error instanceof UndecidedError) error.line = rule.line
      throw error
    }
  }

  /** The first optional rule that fits the line. A line that has one need not be matched by any step. */
  optionalRule(line: number): Rule | undefined {
    const { optional } = this.sequence
    if (optional.length === 0) return undefined
    if (this.#optionalRules[line] === undefined) {
      this.work++
      this.#optionalRules[line] = indexOf(optional).first(this.text(line), this.bindings) ?? null
    }
    return this.#optionalRules[line] ?? undefined
  }

  /** The first line from `from` on that is not optional, or the number of lines. */
  nextRequired(from: number): number {
    let line = from
    while (line < this.lines.length && this.optionalRule(line))
      line = this.#nextRequired.get(line) ?? line + 1
    for (let passed = from; passed < line && !this.#nextRequired.has(passed); passed++)
      this.#nextRequired.set(passed, line)
    return line
  }

  /** The groups of the block's rules that fit the line, as indexes into `groupsOf(block).members`. */
  fittingGroups(block: Block, line: number): readonly number[] {
    const known = getOrCreate(this.#fittingGroups, block, () => [])
    const groups = known[line] ?? groupsOf(block).index.matching(this.text(line), this.bindings)
    known[line] = groups
    this.work += 1 + groups.length
    return groups
  }
}
