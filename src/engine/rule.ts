import { type Bindings, type LinePattern, matchesLine, UNBOUND } from './line-pattern.js'

/** One line of a golden or of a named pattern. */
export interface Rule {
  readonly kind: 'line'
  readonly pattern: LinePattern
  /** As the user wrote it. */
  readonly source: string
  /** The name of the pattern that the rule belongs to, if it is not from a golden. */
  readonly name?: string
  /** Its line in the golden, from 1. */
  readonly line?: number
  /** Whether a line with tabs also fits if it does so with its tabs expanded to spaces. */
  readonly tabStops?: boolean
}

export interface Skip {
  readonly kind: 'skip'
  readonly line?: number
}

/** The rules of a block between two `@and`s. Their lines come in this order. */
export type BlockPart = readonly Rule[]

/** Parts in any order. In an unordered block each part's lines stand together, and in an interleaved one they may mix. */
export interface Block {
  readonly kind: 'unordered' | 'interleaved'
  /** Those of all the parts. */
  readonly rules: readonly Rule[]
  /** Absent where each rule is a part. */
  readonly parts?: readonly BlockPart[] | undefined
}

export type Step = Rule | Skip | Block

/** What a whole output must be. Optional lines may come anywhere among the steps, refused lines nowhere. */
export interface Sequence {
  readonly steps: readonly Step[]
  readonly optional: readonly Rule[]
  readonly refused: readonly Rule[]
}

export function fits(rule: Rule, text: string, bindings: Bindings = UNBOUND): boolean {
  if (matchesLine(rule.pattern, text, bindings)) return true
  return (
    rule.tabStops === true && text.includes('\t') && matchesLine(rule.pattern, expandTabs(text), bindings)
  )
}

export function isBlock<Some extends Step>(step: Some): step is Extract<Some, Block> {
  return step.kind === 'unordered' || step.kind === 'interleaved'
}

export function blockOf(kind: Block['kind'], parts: readonly BlockPart[]): Block {
  return { kind, rules: parts.flat(), parts }
}

export function rulesOf(step: Step): readonly Rule[] {
  if (step.kind === 'line') return [step]
  return step.kind === 'skip' ? [] : step.rules
}

/** How many lines of output the step needs. */
export function lineCount(step: Step): number {
  return rulesOf(step).length
}

export function literalRule(text: string): Rule {
  return { kind: 'line', pattern: text, source: text }
}

export function expandTabs(text: string): string {
  return text.replace(/[^\t]*\t/gy, (cell) => {
    const before = cell.slice(0, -1)
    return before + ' '.repeat(8 - ([...before].length % 8))
  })
}
