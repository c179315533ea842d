// Before Node 24, an AsyncLocalStorage in use puts symbols on every promise of the process. They would show when
// a promise is printed, and make two equal ones differ.
import type { AsyncLocalStorage } from 'node:async_hooks'
import { processWide } from './process-wide.js'

export interface AsyncStorage<Value> {
  get(): Value | undefined
  run<Result>(value: Value, run: () => Result): Result
  /** The rest of this synchronous run, and what it starts, have no value. */
  leave(): void
}

/** The value is kept in a function, so that printing a timer or a socket does not print it. */
type Storage = AsyncLocalStorage<(() => unknown) | undefined>

const storages = processWide('storages', () => new Map<string, Storage>())

export function asyncStorage<Value>(name: string): AsyncStorage<Value> {
  let storage = storages.get(name)
  let hidden = false
  return {
    get: () => (storage ?? storages.get(name))?.getStore()?.() as Value | undefined,
    run(value, run) {
      storage ??= storages.get(name) ?? new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)()
      if (!hidden) hideSymbols(name, storage)
      hidden = true
      return storage.run(() => value, run)
    },
    leave: () => storages.get(name)?.enterWith(undefined),
  }
}

/** Removes the symbols and the slowdown from new promises, until a storage is next used. */
export function disableAsyncStorages(): void {
  for (const storage of storages.values()) storage.disable()
}

/** Node sets them by assignment, so a setter on the prototype can make them non-enumerable. */
function hideSymbols(name: string, storage: Storage): void {
  storages.set(name, storage)
  // In a vm pool, Node's own promises are of another realm than the test's.
  const { scheduler } = process.getBuiltinModule('node:timers/promises')
  const samples = storage.run(
    () => undefined,
    () => [Promise.resolve(), scheduler.yield()],
  )
  for (const sample of samples) {
    const prototype = Object.getPrototypeOf(sample)
    for (const key of Object.getOwnPropertySymbols(sample)) {
      if (Object.hasOwn(prototype, key)) continue
      Object.defineProperty(prototype, key, {
        configurable: true,
        set(value: unknown) {
          Reflect.defineProperty(this, key, { value, writable: true, configurable: true })
        },
      })
    }
  }
}
