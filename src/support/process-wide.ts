/**
 * One value per process, however often this package is evaluated (vm pools, `vi.resetModules`).
 * It hangs on `process` because a vm pool gives every file its own `globalThis`. Keep it to data:
 * a function outlives its vm context, but the globals it uses may not.
 */
export function processWide<State>(name: string, create: () => State): State {
  const key = Symbol.for(`vitest-golden.${name}`)
  if (!Object.hasOwn(process, key)) Object.defineProperty(process, key, { value: create() })
  return Reflect.get(process, key) as State
}
