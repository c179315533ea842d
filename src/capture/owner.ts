// Whose output is this? In a file that captures, every suite and every attempt at a test runs in an async
// context of its own, which timers, promises and sockets inherit.
import { asyncStorage } from '../support/async-storage.js'
import { GoldenError } from '../support/errors.js'
import type { Undo } from '../support/monkey-patch.js'
import { processWide } from '../support/process-wide.js'

const channels = process.getBuiltinModule('node:diagnostics_channel')

export interface SuiteScope {
  readonly kind: 'suite'
  readonly parent: Scope | undefined
  ended: boolean
}

/** A fixture that many tests share. What it prints while it sets up is no test's. */
export interface FixtureScope {
  readonly kind: 'fixture'
  readonly parent?: undefined
  ready: boolean
}

/** One attempt at one test. */
export interface Owner {
  readonly kind: 'test'
  readonly parent: Scope | undefined
  /** Other tests may run at the same time. */
  readonly concurrent: boolean
  ended: boolean
}

export type Scope = SuiteScope | FixtureScope | Owner

const storage = asyncStorage<Scope>('scopes')

export const currentScope = (): Scope | undefined => storage.get()

export const runInScope = <Result>(scope: Scope, run: () => Result): Result => storage.run(scope, run)

/**
 * Whether what is running now belongs to `owner`. Shared work, such as a server started in `beforeAll`,
 * belongs to the test that is running; where several may be, nobody can tell.
 */
export function claim(owner: Owner): 'mine' | 'other' | 'unknown' {
  const origin = storage.get()
  if (origin?.kind === 'test') return origin === owner ? 'mine' : 'other'
  if (origin && !(origin.kind === 'fixture' ? origin.ready : encloses(origin, owner))) return 'other'
  return owner.concurrent ? 'unknown' : 'mine'
}

function encloses(suite: SuiteScope, { parent }: Scope): boolean {
  return parent !== undefined && (parent === suite || encloses(suite, parent))
}

/** Calls `listener` just before an HTTP server in this process handles a request. */
export function onRequest(listener: () => void): Undo {
  channels.subscribe('http.server.request.start', listener)
  return () => void channels.unsubscribe('http.server.request.start', listener)
}

/**
 * A server keeps the context of the test or suite that started it.
 * A request that it gets after their end is shared work, not their late output.
 */
export function shareLaterRequests(): void {
  processWide('later-requests', () =>
    onRequest(() => {
      const origin = storage.get()
      if (origin && origin.kind !== 'fixture' && origin.ended) storage.leave()
    }),
  )
}

export function unattributable(what: string, sample: string): GoldenError {
  return new GoldenError(
    `Cannot tell which concurrent test this ${what} belongs to: ${sample}\n` +
      'It came from work started outside any test, at import time, in beforeAll or in a shared fixture. ' +
      'Start that work inside the test, or run the test without `concurrent`.',
  )
}
