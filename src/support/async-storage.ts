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

/** Node reads and sets them as properties, so an accessor on the prototype can keep them out of sight. */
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
    for (const key of Object.getOwnPropertySymbols(sample))
      if (!Object.hasOwn(prototype, key)) Object.defineProperty(prototype, key, hiddenProperty())
  }
}

/** A class that extends this one adds its private fields to the object that it is given. */
function Given(target: object): object {
  return target
}

/** Keeps its value in a private field. That is much faster than defining a property on every promise. */
function hiddenProperty(): PropertyDescriptor {
  class Hidden extends (Given as unknown as new (target: object) => object) {
    #value: unknown
    static readonly accessor: PropertyDescriptor = {
      configurable: true,
      get(this: object): unknown {
        return #value in this ? this.#value : undefined
      },
      set(this: object, value: unknown): void {
        const holder = #value in this ? this : new Hidden(this)
        holder.#value = value
      },
    }
  }
  return Hidden.accessor
}
