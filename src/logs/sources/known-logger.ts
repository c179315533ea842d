import type { Undo } from '../../support/monkey-patch.js'
import type { Levels } from '../levels.js'

/** A logger that a user passed to `from` or `watch`, in terms that are the same for every library. */
export interface KnownLogger {
  /** Its records have this as their source, or as a prototype of their source. */
  readonly source: object
  readonly levels: Levels
  readonly silent: boolean
  /** Whether its calls reach us already. If not, `observe` sees to it. */
  readonly observed: boolean
  observe?(): void
  /** The object that holds its level. */
  readonly holder: object
  /** Whether a call at this level leaves a record. True for a level that it does not know. */
  enables(level: string): boolean
  /** Lets `level` and everything above it through. */
  lower(level: string): Undo
}
