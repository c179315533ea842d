// What writing a golden needs from the pipeline. The pipeline hands it in, so that imports run one way.
import type { Audit, Missing } from '../engine/align/audit.js'
import type { Rule } from '../engine/rule.js'
import type { Golden } from '../language/compile.js'
import type { Context } from '../language/context.js'
import type { Output } from '../normalize/output.js'

/** The lines of a golden, checked against the output that is being recorded. */
export interface Checked {
  readonly pass: boolean
  readonly stored: readonly string[]
  /** The lines as the edit callbacks left them. */
  readonly edited: readonly string[]
  readonly golden: Golden
  readonly audit: Audit
  readonly captures: Record<string, string>
  /** The rules of the `using` patterns that took no line. */
  readonly unmet: readonly Missing[]
  /** The line of a conflict marker that the output does not account for. */
  readonly conflictLine: number | undefined
  /** The differences, as a report shows them. */
  explain(): string[]
}

/** Something that an update did and the user must hear of. */
export interface Note {
  /** In the golden as it was, from 1. */
  readonly line: number
  readonly says: string
  /** The line that `says` leads up to. */
  readonly quoted: string
}

export interface Recorder {
  readonly output: Output
  readonly context: Context
  readonly exact: boolean
  readonly dropHead: number
  readonly dropTail: number
  /** Lines that a recording leaves out. */
  readonly optional: readonly Rule[]
  readonly hasEdits: boolean
  readonly onStore: ((lines: readonly string[]) => readonly string[]) | undefined
  check(lines: readonly string[]): Checked
}
