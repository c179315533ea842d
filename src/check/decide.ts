// Decides whether a check passes, records or fails. The fixtures and the CLI both ask here.

export interface Situation {
  readonly golden: 'matches' | 'differs' | 'missing'
  /** As in Vitest: `'all'` under `--update`, `'none'` in CI, and `'new'` otherwise. */
  readonly update: 'all' | 'new' | 'none'
  /** Whether the user has asked for missing goldens to be recorded without `--update`. */
  readonly recordMissing: boolean
  /** False if the output may be wrong or incomplete, as when its test has already failed. */
  readonly outputIsTrusted: boolean
}

/** `'leave-pending'` fails too, but keeps what an update would write for `review` and `accept`. */
export type Decision = 'pass' | 'record' | 'leave-pending' | 'fail'

export function decide({ golden, update, recordMissing, outputIsTrusted }: Situation): Decision {
  if (golden === 'matches') return 'pass'
  if (!outputIsTrusted) return 'fail'
  if (update === 'all') return 'record'
  if (update === 'new' && golden === 'missing' && recordMissing) return 'record'
  return 'leave-pending'
}
