// What a check of a stored golden or snapshot comes to. It writes nothing.

import type { Judgement, Note } from '../record/recorder.js'
import type { Content } from '../store/change.js'
import { GoldenError } from '../support/errors.js'
import type { Origin } from '../support/origin.js'
import type { Sides } from './mismatch.js'

/** What a check gives the test, whether the golden matched or was recorded. */
export interface Accepted {
  /** Absent for bytes. */
  readonly check?: Judgement | undefined
  readonly captures: Record<string, string>
  warnings(): string[]
}

/** A text to store in place of another. */
export interface Replacement {
  readonly content: Content
  /** The tags of the other that it lacks. */
  dropped(): Note[]
  /** What else the merge has to say. */
  readonly notes?: readonly Note[] | undefined
}

export interface NewGolden extends Accepted, Replacement {}

export interface Pass extends Accepted {
  readonly pass: true
  /** Set where an update rewrites the text although it passes. */
  readonly underUpdate?: Failure
}

export interface Failure {
  readonly pass: false
  /** Undefined if the golden is missing. */
  readonly stored: Content | undefined
  /** Absent where no lines were compared. */
  readonly check?: Judgement
  /** A snapshot without tags, which is reported and updated by Vitest's rules. */
  readonly isPlainSnapshot?: boolean
  /** The golden of the test's former name, which a recording would start from. */
  readonly adopted?: Origin
  /** What an update would write, or why it cannot. */
  recording(): NewGolden | GoldenError
  report(): string
  /** What else would make it pass, such as a span on some line. */
  hints?(): string[]
  /** The golden's line at the first difference, from 1. */
  line?(): number
  /** Two texts that differ only where the check failed, for an editor to show. */
  sides?(): Sides
  /** Whether some changed line differs only in a token of a built-in kind. */
  loosens?(): boolean
  /** Whether only ids, times, order or padding differ. */
  isNoise?(): boolean
}

export type Verdict = Pass | Failure

/** What an update would write for this failure. Throws if there can be no update. */
export function requireRecording(failure: Failure): NewGolden {
  const recording = failure.recording()
  if (recording instanceof GoldenError) throw recording
  return recording
}

export function reportWithHints(failure: Pick<Failure, 'report' | 'hints'>): string {
  const hints = failure.hints?.() ?? []
  return [failure.report(), ...(hints.length > 0 ? ['', ...hints] : [])].join('\n')
}
