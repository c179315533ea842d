import { GoldenError } from './errors.js'
import { describeValue, isThenable } from './user-values.js'

export function requireFunction(member: string, value: unknown): void {
  if (typeof value === 'function') return
  throw new GoldenError(
    `${member}() takes a function, as in ${member}(() => run()), but got ${describeValue(value)}.`,
  )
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
