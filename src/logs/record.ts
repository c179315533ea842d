import { isPlainObject } from '../support/user-values.js'
import type { Levels } from './levels.js'

export interface LogRecord {
  /** The logger's own name for the level, custom ones included. */
  readonly level: string
  readonly message: string
  /** The call's data and the logger's bindings, without time, pid and the like. */
  readonly fields: Readonly<Record<string, unknown>>
  /** The logger's name, or else `console`, `pino` or `winston`. */
  readonly logger: string
  /** The line as the logger formatted it, without its line end. */
  readonly formatted: string
}

/** A record, with the details that views filter it by. */
export interface LogEntry {
  readonly record: LogRecord
  readonly levels: Levels
  /** The names by which `from(name)` finds the record: its logger's, its parents' and its library's. */
  readonly names: readonly string[]
  /** The logger that was called. In pino and winston alike, a child's prototype is its parent. */
  readonly source?: object
  /** The other level that the call may have had. Node 20 cannot tell some console methods apart. */
  readonly otherLevel?: string | undefined
}

/** Lists the names in a logger's bindings. The first is the best one to call the logger by. */
export function namesIn(bindings: unknown): string[] {
  return ['name', 'label', 'module', 'component', 'service']
    .map((key) => (bindings as Record<string, unknown> | null | undefined)?.[key])
    .filter((name) => typeof name === 'string')
}

/** Copies plain data deeply, so that a record keeps what was logged if the program changes it later. */
export function snapshot<Value>(value: Value, copies = new Map<unknown, unknown>()): Value {
  if (!Array.isArray(value) && !isPlainObject(value)) return value
  if (copies.has(value)) return copies.get(value) as Value
  const copy = Array.isArray(value) ? new Array(value.length) : {}
  copies.set(value, copy)
  for (const key of Object.keys(value)) {
    // Defined rather than assigned, since the key may be `__proto__`.
    const item = snapshot(readSafely(value, key), copies)
    Object.defineProperty(copy, key, { value: item, enumerable: true, writable: true, configurable: true })
  }
  return copy as Value
}

/** Reads a property. A getter that throws gives its error as the value, so the log call does not fail. */
function readSafely(holder: object, key: string): unknown {
  try {
    return Reflect.get(holder, key)
  } catch (error) {
    return error
  }
}
