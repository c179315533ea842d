import { append } from '../support/multimap.js'
import { type Bindings, patternKey } from './line-pattern.js'
import { fits, type Rule, type Sequence, type Unordered } from './rule.js'
import { indexOf, RuleIndex } from './rule-index.js'
import { UndecidedError } from './undecided.js'

/** Rules with the same pattern are one group, so that a thousand equal ones cost no more than one. */
export interface Groups {
  readonly members: readonly (readonly Rule[])[]
  readonly index: RuleIndex
}

export function groupRules(rules: readonly Rule[]): Groups {
  const byKey = new Map<string, Rule[]>()
  for (const rule of rules) append(byKey, patternKey(rule.pattern), rule)
  const members = [...byKey.values()]
  return { members, index: new RuleIndex(members.map((group) => group[0] as Rule)) }
}

const blockGroups = new WeakMap<Unordered, Groups>()

export function groupsOf(block: Unordered): Groups {
  const groups = blockGroups.get(block) ?? groupRules(block.rules)
  blockGroups.set(block, groups)
  return groups
}

/** A sequence set against some lines under fixed bindings. It answers which rules fit which line. */
export class MatchTable {
  /** Roughly how many lines have been tested. */
  work = 0
  readonly #optional: (Rule | null)[] = []
  readonly #required = new Map<number, number>()
  readonly #fitting = new Map<Unordered, Map<number, number[]>>()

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

  /** The rule that lets this line be left out. */
  optionalRule(line: number): Rule | undefined {
    const { optional } = this.sequence
    if (optional.length === 0) return undefined
    if (this.#optional[line] === undefined) {
      this.work++
      this.#optional[line] = indexOf(optional).first(this.text(line), this.bindings) ?? null
    }
    return this.#optional[line] ?? undefined
  }

  /** The first line from `from` on that is not optional, or the number of lines. */
  nextRequired(from: number): number {
    let line = from
    while (line < this.lines.length && this.optionalRule(line)) line = this.#required.get(line) ?? line + 1
    for (let passed = from; passed < line && !this.#required.has(passed); passed++)
      this.#required.set(passed, line)
    return line
  }

  /** The groups of the block that fit this line. */
  fittingGroups(block: Unordered, line: number): readonly number[] {
    const known = this.#fitting.get(block) ?? new Map<number, number[]>()
    const groups = known.get(line) ?? groupsOf(block).index.matching(this.text(line), this.bindings)
    this.#fitting.set(block, known.set(line, groups))
    this.work += 1 + groups.length
    return groups
  }
}
