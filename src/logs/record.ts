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

/** A record, and what views need to select it. */
export interface Entry {
  readonly record: LogRecord
  readonly levels: Levels
  /** Every name that `from` finds it by: its logger's, its parents' and its library's. */
  readonly names: readonly string[]
  /** The logger that was called. In pino and winston alike, a child's prototype is its parent. */
  readonly source?: object
  /** Another level that the call may have had. */
  readonly orLevel?: string | undefined
}

/** The names in a logger's bindings, the most telling first. */
export function namesIn(bindings: unknown): string[] {
  return ['name', 'label', 'module', 'component', 'service']
    .map((key) => (bindings as Record<string, unknown> | null | undefined)?.[key])
    .filter((name) => typeof name === 'string')
}

/** A copy of plain data, so that a record keeps what was logged when the program changes it later. */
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

/** A getter that throws must not break a log call that works without us. */
function readSafely(holder: object, key: string): unknown {
  try {
    return Reflect.get(holder, key)
  } catch (error) {
    return error
  }
}
