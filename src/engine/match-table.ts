import { append } from '../support/multimap.js'
import { type Bindings, patternKey } from './line-pattern.js'
import { fits, type Rule, type Sequence, type Unordered } from './rule.js'
import { indexOf, RuleIndex } from './rule-index.js'
import { UndecidedError } from './undecided.js'

/** Rules grouped by pattern, so that a thousand equal rules cost no more to test than one. */
export interface RuleGroups {
  readonly members: readonly (readonly Rule[])[]
  readonly index: RuleIndex
}

export function groupRules(rules: readonly Rule[]): RuleGroups {
  const byKey = new Map<string, Rule[]>()
  for (const rule of rules) append(byKey, patternKey(rule.pattern), rule)
  const members = [...byKey.values()]
  return { members, index: new RuleIndex(members.map((group) => group[0] as Rule)) }
}

const groupsByBlock = new WeakMap<Unordered, RuleGroups>()

export function groupsOf(block: Unordered): RuleGroups {
  const groups = groupsByBlock.get(block) ?? groupRules(block.rules)
  groupsByBlock.set(block, groups)
  return groups
}

/** Answers which rules of a sequence fit which lines of an output, for one set of capture bindings. */
export class MatchTable {
  /** Roughly how many times a line has been tested. The search for captures limits its work by this. */
  work = 0
  readonly #optionalRules: (Rule | null)[] = []
  readonly #nextRequired = new Map<number, number>()
  readonly #fittingGroups = new Map<Unordered, Map<number, number[]>>()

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
  fittingGroups(block: Unordered, line: number): readonly number[] {
    const known = this.#fittingGroups.get(block) ?? new Map<number, number[]>()
    const groups = known.get(line) ?? groupsOf(block).index.matching(this.text(line), this.bindings)
    this.#fittingGroups.set(block, known.set(line, groups))
    this.work += 1 + groups.length
    return groups
  }
}
