// Vitest sets up a file or worker fixture inside whichever test needs it first. A server or timer that
// the fixture starts would then print as that test for good, whichever test it was serving.
import { test } from 'vitest'
import { currentScope, type FixtureScope, runInScope } from '../../capture/owner.js'
import { findSymbol, type Method, patchMethod } from '../../support/monkey-patch.js'

interface Registration {
  readonly scope?: string
  value: unknown
}

const detached = Symbol.for('vitest-golden.detached')

/**
 * Runs such fixtures in a context of their own. Vitest has no API for it, so this returns false if its
 * internals have moved.
 */
export function detachScopedFixtures(): boolean {
  const key = findSymbol(test, 'kChainableContext')
  const registry: object | undefined = key && Reflect.get(test, key).getFixtures?.()
  if (!registry || !('get' in registry)) return false
  patchMethod(Object.getPrototypeOf(registry), 'get', (original, self, args) => {
    const registrations = original.apply(self, args) as Partial<Map<string, Registration>> | undefined
    for (const registration of registrations?.values?.() ?? []) detach(registration)
    return registrations
  })
  return true
}

function detach(registration: Registration): void {
  const { scope, value } = registration
  if ((scope !== 'file' && scope !== 'worker') || typeof value !== 'function' || detached in registration)
    return
  Object.defineProperty(registration, detached, { value: true })
  registration.value = new Proxy(value as Method, {
    apply(setUp, self, [context, use, ...rest]) {
      if (!currentScope()) return setUp.call(self, context, use, ...rest)
      const own: FixtureScope = { kind: 'fixture', ready: false }
      const useWhenReady = (...args: unknown[]): unknown => {
        own.ready = true
        return use(...args)
      }
      return runInScope(own, () => setUp.call(self, context, useWhenReady, ...rest))
    },
  })
}
