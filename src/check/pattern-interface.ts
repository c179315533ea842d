import type { Status } from '../engine/align/audit.js'
import type { RuleSet } from '../engine/align/audit-patterns.js'
import type { RuleInput } from '../language/pattern-rules.js'
import type { NormalizeMode } from '../normalize/normalizers.js'
import type { ReportOptions } from './report-style.js'

/** A registered symbol, so that a pattern is known to every copy of this module. */
export const RESOLVE: unique symbol = Symbol.for('vitest-golden.pattern')

/** A pattern's own rules, together with those of the patterns that it merges. */
export interface ResolvedPattern extends RuleSet {
  readonly mode: NormalizeMode | undefined
  /** What `createPatterns` was given. */
  readonly reportOptions?: ReportOptions | undefined
}

export interface PatternAudit {
  readonly pass: boolean
  readonly lines: readonly { readonly text: string; readonly status: Status; readonly pattern?: string }[]
  /** The required rules that matched no line. `nearest` is the number of the line that came closest, from 1. */
  readonly missing: readonly { readonly text: string; readonly pattern: string; readonly nearest?: number }[]
  /** Built when first read. */
  readonly report: string
}

/** Rules that match whole lines. Each method but `audit` changes the pattern and returns it. */
export interface Pattern {
  readonly name: string
  /** These lines may appear anywhere, any number of times. */
  optional(rules: RuleInput): Pattern
  /** These lines must appear in this order. Other lines may come between. */
  inOrder(rules: RuleInput): Pattern
  /** These lines must appear as one block. Empty lines inside it are tolerated. */
  continuous(rules: RuleInput): Pattern
  /** These lines must not appear. */
  refused(rules: RuleInput): Pattern
  /** Takes over the rules of other patterns, also those added later. */
  merge(...patterns: (string | Pattern)[]): Pattern
  /** Rewrites the text before it is judged, as the option of this name does. */
  normalize(mode: NormalizeMode): Pattern
  audit(text: string | object, options?: ReportOptions): PatternAudit
  [RESOLVE](): ResolvedPattern
}

export function isPattern(value: unknown): value is Pattern {
  return typeof (value as Pattern | undefined)?.[RESOLVE] === 'function'
}
