import type { Undo } from '../../support/monkey-patch.js'
import type { Levels } from '../levels.js'

/** A logger that a user passed to `from` or `watch`, in terms that are the same for every library. */
export interface KnownLogger {
  /** The `source` of this logger's entries. The `source` of a child's entries inherits from it. */
  readonly source: object
  readonly levels: Levels
  readonly silent: boolean
  /** Starts to record the logger's calls. It is absent if they are being recorded already. */
  readonly observe?: (() => void) | undefined
  /** The object on which the level is set. For a winston child, that is the root logger. */
  readonly levelHolder: object
  /** Whether a call at this level leaves a record. It is true for a level that the logger does not have. */
  enables(level: string): boolean
  /** Lets `level` and everything above it through. */
  lower(level: string): Undo
}
