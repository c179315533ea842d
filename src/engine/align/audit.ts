import type { Bindings } from '../line-pattern.js'
import type { Rule, Skip } from '../rule.js'

export type Status = 'refused' | 'expected' | 'optional' | 'unexpected'

export interface AuditLine {
  readonly text: string
  readonly status: Status
  /** What gave the line its status. */
  readonly by?: Rule | Skip | undefined
  /**
   * For an unexpected line of a golden: the step that it comes before or, if `inside`, the block it lies in.
   */
  readonly gap?: { readonly step: number; readonly inside: boolean } | undefined
}

export interface Missing {
  readonly rule: Rule
  /** The line before which it was due. */
  readonly at: number
  /** The line that comes closest to it. */
  readonly nearest?: number | undefined
  /** Set where a line fits but stands in the wrong place. */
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
