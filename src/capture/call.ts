import { GoldenError } from '../errors.js'
import { safeLine } from './excerpt.js'

/** A value that a user passed, for an error message. */
export function describeValue(value: unknown): string {
  return safeLine(
    process.getBuiltinModule('node:util').inspect(value, { breakLength: Infinity, compact: true, depth: 4 }),
  )
}

export function requireFunction(member: string, value: unknown): void {
  if (typeof value === 'function') return
  throw new GoldenError(
    `${member}() takes a function, as in ${member}(() => run()), but got ${describeValue(value)}.`,
  )
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

/** try/finally for a function that may or may not be async. */
export function callThen<Result>(run: () => Result, after: () => void): Result {
  let result: Result
  try {
    result = run()
  } catch (error) {
    after()
    throw error
  }
  if (isThenable(result)) return Promise.resolve(result).finally(after) as Result
  after()
  return result
}
