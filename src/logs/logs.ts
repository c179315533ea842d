import { currentScope, ownershipOf, type TestScope } from '../capture/owner.js'
import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { describeValue, isPlainObject } from '../support/user-values.js'
import { describeRecords } from './describe.js'
import { type LogLevel, standardLevels } from './levels.js'
import { LogStore } from './log-store.js'
import { lowerLevel, observeSources, recognise } from './loggers.js'
import { type LogEntry, type LogRecord, snapshot } from './record.js'
import { recordsOf } from './selection.js'
import { listen } from './sources/publish.js'
import { LogView } from './view.js'

export const reportKey: unique symbol = Symbol('report')

export type NewLogRecord = Pick<LogRecord, 'level' | 'message'> & Partial<LogRecord>

export interface WatchOptions {
  /** The level to lower the logger to. The default is its lowest. */
  readonly level?: LogLevel | undefined
}

/** Gathers records from the console, pino and winston. It is also the view of all those records. */
export class Logs extends LogView {
  readonly #store: LogStore
  readonly #undos: Undo[]

  /** If `owner` is given, only the records of that test are gathered. */
  constructor(owner?: TestScope, guard: () => void = () => {}) {
    const store = new LogStore(guard)
    super({ store, filters: [] })
    this.#store = store
    const addIfOurs = (entry: LogEntry): void => {
      const ownership = owner ? ownershipOf(owner) : 'mine'
      if (ownership !== 'other') store.add(entry, ownership === 'unknown')
    }
    this.#undos = [observeSources(), listen(addIfOurs)]
  }

  /** Forgets the records so far. */
  reset(): void {
    this.#store.entries = []
  }

  /** Lowers a logger's level, and ends its silence, until the test ends. Gives the view of that logger. */
  watch(logger: object, options: WatchOptions = {}): LogView {
    if (this.#stopped)
      throw new GoldenError('watch() came after these logs had stopped. Call it inside the test.')
    if (!isPlainObject(options as unknown) || Object.keys(options).some((key) => key !== 'level')) {
      throw new GoldenError(
        `watch() takes options like { level: 'debug' }, but got ${describeValue(options)}.`,
      )
    }
    const known = recognise('watch', logger)
    known.observe?.()
    this.#store.watched.add(known.source)
    this.#undos.push(lowerLevel(known, options.level))
    return this.from(logger)
  }

  /** Adds a record from any other logger. */
  add(record: NewLogRecord): void {
    const { level, message, fields = {}, logger = 'custom', formatted = message } = record ?? {}
    if (
      ![level, message, logger, formatted].every((text) => typeof text === 'string') ||
      !level ||
      !isPlainObject(fields)
    ) {
      throw new GoldenError(
        `add() takes a record like { level: 'info', message: 'ready', fields: {} }, but got ${describeValue(record)}.`,
      )
    }
    if (this.#stopped) return
    const levels = standardLevels.has(level) ? standardLevels : new Map([[level, 0]])
    // The caller chose these logs, so the record belongs here whichever test's async context is running.
    this.#store.add(
      { record: { level, message, fields: snapshot(fields), logger, formatted }, levels, names: [logger] },
      false,
    )
  }

  /** Lists the records under the error of a failed test, unless a failed assertion in `shownAlready` has. */
  [reportKey](shownAlready: string): string[] {
    if ([...this.#store.listings].some((listing) => shownAlready.includes(listing))) return []
    const records = recordsOf(this.#store.entries)
    return records.length === 0 ? [] : [['Captured log:', ...describeRecords(records, new Set())].join('\n')]
  }

  /** Stops gathering and restores the loggers. The records stay. */
  stop(): void {
    undoAll(this.#undos)
  }

  [Symbol.dispose](): void {
    this.stop()
  }

  get #stopped(): boolean {
    return this.#undos.length === 0
  }
}

/**
 * Starts gathering records, with any test runner or none. Call `stop()` on the result when done.
 * @example
 * const logs = captureLogs()
 * console.warn('disk low')
 * logs.warn.assertLogged('disk low')
 */
export function captureLogs(): Logs {
  const scope = currentScope()
  return new Logs(scope?.kind === 'test' ? scope : undefined)
}
