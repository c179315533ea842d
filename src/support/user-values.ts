// Questions about values that users pass in. These may come from another realm, so `instanceof` will not do.
import { safeLine } from './safe-text.js'

export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]'
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  return Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null
}

/** For an error message. */
export function describeValue(value: unknown): string {
  const { inspect } = process.getBuiltinModule('node:util')
  return safeLine(inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true, depth: 4 }))
}
