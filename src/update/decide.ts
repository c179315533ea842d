// Decides what a mismatch becomes, for goldens and snapshots alike.

/** As in Vitest: `'all'` under `--update`, `'none'` in CI, and `'new'` otherwise. */
export type UpdateMode = 'all' | 'new' | 'none'

export interface Situation {
  readonly isMissing: boolean
  readonly update: UpdateMode
  /** Whether a missing golden is to be recorded without `--update`, as a missing snapshot always is. */
  readonly recordMissing: boolean
  /** False if the output may be wrong or incomplete, as when its test has already failed. */
  readonly outputIsTrusted: boolean
  /** A snapshot without tags holds no hand edit, and is written wherever Vitest would write it. */
  readonly isPlainSnapshot: boolean
}

/** `'leave-pending'` fails too, but keeps the change for `review` and `accept`. */
export type Decision = 'record' | 'leave-pending' | 'fail'

export function decide({
  isMissing,
  update,
  recordMissing,
  outputIsTrusted,
  isPlainSnapshot,
}: Situation): Decision {
  const isWanted = update === 'all' || (update === 'new' && isMissing && recordMissing)
  if (isWanted && (outputIsTrusted || isPlainSnapshot)) return 'record'
  return outputIsTrusted ? 'leave-pending' : 'fail'
}
