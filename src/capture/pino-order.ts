import { findSymbol, type Undo } from './patch.js'

const channels = process.getBuiltinModule('node:diagnostics_channel')

interface Destination {
  readonly fd?: number
  sync?: boolean
  readonly streams?: readonly { readonly stream: Destination }[]
}

/**
 * pino's default destination writes from the thread pool, so its lines would reach the descriptor out of
 * order, or after the test. Until the undo, a destination on descriptor 1 or 2 writes at once.
 */
export function keepPinoInOrder(): Undo {
  const changed: Destination[] = []
  const visit = (destination: Destination | undefined): void => {
    for (const { stream } of destination?.streams ?? []) visit(stream)
    if (destination?.sync !== false || (destination.fd !== 1 && destination.fd !== 2)) return
    destination.sync = true
    changed.push(destination)
  }
  const onLine = (message: unknown): void => {
    const { instance } = message as { instance: object }
    const key = findSymbol(instance, 'pino.stream')
    if (key) visit(Reflect.get(instance, key))
  }
  channels.subscribe('tracing:pino_asJson:start', onLine)
  return () => {
    channels.unsubscribe('tracing:pino_asJson:start', onLine)
    for (const destination of changed) destination.sync = false
  }
}
