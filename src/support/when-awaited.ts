/** The same promise, which calls `notice` when something waits for it. If nothing does, its failure is quiet. */
export function whenAwaited<Result>(promise: Promise<Result>, notice: () => void): Promise<Result> {
  promise.catch(() => {})
  const then: Promise<Result>['then'] = (...handlers) => {
    notice()
    return Promise.prototype.then.apply(promise, handlers) as never
  }
  // `await` calls the `then` of a promise only if its constructor is not Promise.
  // biome-ignore lint/suspicious/noThenProperty: this is a promise, and is meant to be awaited.
  return Object.defineProperties(promise, { constructor: { value: Object }, then: { value: then } })
}
