import { claim, currentScope, type Owner } from '../capture/owner.js'
import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { describeValue, isPlainObject } from '../support/user-values.js'
import { describeRecords } from './describe.js'
import { Journal } from './journal.js'
import { type LogLevel, standardLevels } from './levels.js'
import { lowerLevel, observeSources, recognise } from './loggers.js'
import { type Entry, type LogRecord, snapshot } from './record.js'
import { listen } from './sources/publish.js'
import { LogView } from './view.js'

export const reportKey: unique symbol = Symbol('report')

export type NewLogRecord = Pick<LogRecord, 'level' | 'message'> & Partial<LogRecord>

export interface WatchOptions {
  /** By default the logger's lowest. */
  readonly level?: LogLevel | undefined
}

/** Gathers records from the console, pino and winston. It is itself the view of them all. */
export class Logs extends LogView {
  readonly #journal: Journal
  readonly #owner: Owner | undefined
  readonly #undos: Undo[]

  /** With an owner, only that test's records are gathered. */
  constructor(owner?: Owner, guard: () => void = () => {}) {
    const journal = new Journal(guard)
    super({ journal, filters: [] })
    this.#journal = journal
    this.#owner = owner
    this.#undos = [observeSources(), listen((entry) => this.#take(entry))]
  }

  /** Forgets the records so far. */
  reset(): void {
    this.#journal.entries = []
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
    this.#journal.watched.add(known.source)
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
    // The caller has said whose record this is, so the async context has no say.
    this.#journal.add(
      { record: { level, message, fields: snapshot(fields), logger, formatted }, levels, names: [logger] },
      false,
    )
  }

  /** What a failed test shows. */
  [reportKey](): string[] {
    const records = this.#journal.entries.map(({ record }) => record)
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

  #take(entry: Entry): void {
    const verdict = this.#owner ? claim(this.#owner) : 'mine'
    if (verdict !== 'other') this.#journal.add(entry, verdict === 'unknown')
  }
}

/** Starts gathering records, with any test runner or none. Call `stop()` on the result when done. */
export function captureLogs(): Logs {
  const scope = currentScope()
  return new Logs(scope?.kind === 'test' ? scope : undefined)
}
