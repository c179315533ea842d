import type { Bindings } from '../line-pattern.js'
import type { BlockPart, Rule, Skip } from '../rule.js'

export type Status = 'refused' | 'expected' | 'optional' | 'unexpected'

/** Where an unexpected line belongs in a block that has parts. */
export interface Addition {
  /** Undefined if it belongs to a new part. */
  readonly part: BlockPart | undefined
  /** How many rules of the part come before it or, in a new part, how many lines. */
  readonly index: number
}

export interface AuditLine {
  readonly text: string
  readonly status: Status
  /** The rule or skip that gave the line its status. */
  readonly by?: Rule | Skip | undefined
  /** Where an unexpected line lies in the golden: before the step of this index or, if `inside`, in it. */
  readonly gap?: { readonly step: number; readonly inside: boolean } | undefined
  readonly addition?: Addition | undefined
}

export interface Missing {
  readonly rule: Rule
  /** The output line before which the rule was expected to match. */
  readonly at: number
  /** The part of a block that the rule is in. */
  readonly part?: BlockPart | undefined
  /** The output line that is most like the rule. */
  readonly nearest?: number | undefined
  /** Set if `nearest` fits the rule, but is out of order or is cut off from the rest of its block. */
  readonly misplaced?: 'order' | 'block' | undefined
}

/** Why each line matched or did not. Lines are counted from 0. */
export interface Audit {
  readonly lines: readonly AuditLine[]
  readonly missing: readonly Missing[]
  readonly captures: Bindings
}

export function passes({ lines, missing }: Audit): boolean {
  return missing.length === 0 && !lines.some(isFault)
}

export function isFault({ status }: AuditLine): boolean {
  return status === 'refused' || status === 'unexpected'
}
