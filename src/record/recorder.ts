// What recording needs from the `check` folder. It is passed in, because `record` may not import `check`.
import type { Audit, Missing } from '../engine/align/audit.js'
import type { Rule } from '../engine/rule.js'
import type { Golden } from '../language/compile.js'
import type { Context } from '../language/context.js'
import type { Output } from '../normalize/output.js'

/** How the lines of a golden fare against the output that is being recorded. */
export interface Judgement {
  readonly pass: boolean
  readonly stored: readonly string[]
  /** The lines as the edit callbacks left them. */
  readonly edited: readonly string[]
  readonly golden: Golden
  readonly audit: Audit
  readonly captures: Record<string, string>
  /** The rules of the `using` patterns that matched no line. */
  readonly unmet: readonly Missing[]
  /** The line of a merge-conflict marker that is in the golden but not in the output. */
  readonly conflictLine: number | undefined
  /** The differences, as a report shows them. */
  explain(): string[]
}

/** A message about something that an update did to a line. */
export interface Note {
  /** In the golden as it was, from 1. */
  readonly line: number
  readonly says: string
  /** The text that is shown after `says`. */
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
  check(lines: readonly string[]): Judgement
}
