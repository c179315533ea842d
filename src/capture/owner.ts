// Decides which test some output belongs to. In a file that captures, every suite and every attempt at a test
// runs in an async context of its own (a scope), which timers, promises and sockets inherit.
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

/** A fixture that many tests share. What it prints before it is `ready` belongs to no test. */
export interface FixtureScope {
  readonly kind: 'fixture'
  readonly parent?: undefined
  ready: boolean
}

/** The scope of one attempt at one test, which owns the output written in it. */
export interface TestScope {
  readonly kind: 'test'
  readonly parent: Scope | undefined
  /** Other tests may run at the same time. */
  readonly concurrent: boolean
  ended: boolean
}

export type Scope = SuiteScope | FixtureScope | TestScope

const storage = asyncStorage<Scope>('scopes')

export const currentScope = (): Scope | undefined => storage.get()

export const runInScope = <Result>(scope: Scope, run: () => Result): Result => storage.run(scope, run)

/**
 * Tells whether the code that is running belongs to `owner`. Shared work, such as a server started in
 * `beforeAll`, belongs to the running test. If that test is concurrent, the answer is 'unknown'.
 */
export function ownershipOf(owner: TestScope): 'mine' | 'other' | 'unknown' {
  const scope = storage.get()
  if (scope?.kind === 'test') return scope === owner ? 'mine' : 'other'
  if (scope?.kind === 'fixture' && !scope.ready) return 'other'
  if (scope?.kind === 'suite' && !encloses(scope, owner)) return 'other'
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
 * A server keeps the async context of the test or suite that started it. This makes a request that arrives
 * after that test or suite has ended count as shared work, so that its output goes to the running test.
 */
export function shareLaterRequests(): void {
  processWide('later-requests', () =>
    onRequest(() => {
      const scope = storage.get()
      if (scope && scope.kind !== 'fixture' && scope.ended) storage.leave()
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
