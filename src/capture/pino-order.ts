import { findSymbol, type Undo } from '../support/monkey-patch.js'
import { processWide } from '../support/process-wide.js'
import { clearTimeout, setTimeout } from '../support/real-node.js'

const channels = process.getBuiltinModule('node:diagnostics_channel')

const MAX_WAIT_MS = 2000

interface Destination {
  readonly fd?: number
  sync?: boolean
  readonly _writing?: boolean
  readonly streams?: readonly { readonly stream: Destination }[]
  once(event: 'drain', listener: () => void): unknown
}

/** Calls `visit` whenever pino is about to write asynchronously to a destination on descriptor 1 or 2. */
function onAsyncWrite(visit: (destination: Destination) => void): Undo {
  const walk = (destination: Destination | undefined): void => {
    for (const { stream } of destination?.streams ?? []) walk(stream)
    if (destination?.sync === false && (destination.fd === 1 || destination.fd === 2)) visit(destination)
  }
  let key: symbol | undefined
  const onLine = (message: unknown): void => {
    const { instance } = message as { instance: object }
    if (!key || !(key in instance)) key = findSymbol(instance, 'pino.stream')
    if (key) walk(Reflect.get(instance, key))
  }
  channels.subscribe('tracing:pino_asJson:start', onLine)
  return () => void channels.unsubscribe('tracing:pino_asJson:start', onLine)
}

/** The destinations that pino has written to since `pendingPinoWrites` was last called. */
const recent = processWide('pino-destinations', () => new Set<Destination>())

/** Starts to note the destinations that pino writes to, so that `pendingPinoWrites` can wait for them. */
export function trackPino(): void {
  processWide('pino-tracking', () => onAsyncWrite((destination) => recent.add(destination)))
}

/** Gives a promise for each unfinished write. Until it ends, new lines would queue up behind it. */
export function pendingPinoWrites(): Promise<void>[] {
  const busy = [...recent].filter((destination) => destination._writing)
  recent.clear()
  return busy.map(
    (destination) =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, MAX_WAIT_MS)
        destination.once('drain', () => resolve(clearTimeout(timer)))
      }),
  )
}

/**
 * pino's default destination writes from the thread pool, so its lines would reach the descriptor out of
 * order, or after the test. Until the undo, a destination on descriptor 1 or 2 writes at once.
 */
export function keepPinoInOrder(): Undo {
  const changed: Destination[] = []
  const stop = onAsyncWrite((destination) => {
    destination.sync = true
    changed.push(destination)
  })
  return () => {
    stop()
    for (const destination of changed) destination.sync = false
  }
}
