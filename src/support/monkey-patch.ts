import { processWide } from './process-wide.js'

export type Undo = () => void
export type Method = (this: unknown, ...args: unknown[]) => unknown
export type Around = (original: Method, self: unknown, args: unknown[]) => unknown

/**
 * Replaces a property. The undo leaves alone a replacement made since (a user's spy), and that spy may put
 * ours back later. So a patch must do no harm when nobody needs it, or when it is there twice.
 */
export function patchProperty(target: object, key: PropertyKey, patch: PropertyDescriptor): Undo {
  const before = Object.getOwnPropertyDescriptor(target, key)
  Object.defineProperty(target, key, {
    configurable: true,
    enumerable: before?.enumerable ?? false,
    ...patch,
  })
  return () => {
    const now = Object.getOwnPropertyDescriptor(target, key)
    if (now?.value !== patch.value || now?.get !== patch.get) return
    if (before) Object.defineProperty(target, key, before)
    else Reflect.deleteProperty(target, key)
  }
}

/** Wraps a method in a proxy, so that a spy underneath is still a spy to `expect`. */
export function patchMethod(target: object, key: PropertyKey, around: Around): Undo {
  const original: unknown = Reflect.get(target, key)
  if (typeof original !== 'function') return () => {}
  return patchProperty(target, key, {
    value: new Proxy(original as Method, { apply: around }),
    writable: true,
  })
}

export function undoAll(undos: Undo[]): void {
  for (const undo of undos.splice(0).reverse()) undo()
}

/** Patches that concurrent tests share: installed for the first user and undone after the last. */
export function sharedPatches(name: string, install: () => Undo[]): () => Undo {
  const state = processWide(`patches.${name}`, () => ({
    users: 0,
    undos: [] as Undo[],
    realm: undefined as object | undefined,
  }))
  return () => {
    if (state.realm !== globalThis) {
      // In a vm pool, an earlier file may have left its patches on, and they miss this file's console.
      undoAll(state.undos)
      Object.assign(state, { undos: install(), users: 0, realm: globalThis })
    }
    state.users++
    return () => {
      if (--state.users > 0) return
      undoAll(state.undos)
      state.realm = undefined
    }
  }
}

/** Node and pino key their internals with private symbols, which only their descriptions identify. */
export function findSymbol(target: object, description: string): symbol | undefined {
  for (let holder: object | null = target; holder; holder = Object.getPrototypeOf(holder)) {
    const found = Object.getOwnPropertySymbols(holder).find((key) => key.description === description)
    if (found) return found
  }
  return undefined
}
