// Sources publish here, and every running `captureLogs` listens.
import { asyncStorage } from '../../support/async-storage.js'
import type { Undo } from '../../support/monkey-patch.js'
import { processWide } from '../../support/process-wide.js'
import type { Entry } from '../record.js'

interface Printing {
  /** The logger's call has not returned yet. */
  open: boolean
  readonly message: string
}

const state = processWide('logs', () => ({
  listeners: new Set<(entry: Entry) => void>(),
}))
const printings = asyncStorage<Printing>('printing')

export function listen(listener: (entry: Entry) => void): Undo {
  state.listeners.add(listener)
  return () => void state.listeners.delete(listener)
}

export function publish(entry: Entry): void {
  for (const listener of state.listeners) listener(entry)
}

/** Runs a logger's own output of `message`. If that goes through the console, it is not a second record. */
export function whilePrinting<Result>(message: string, print: () => Result): Result {
  const printing = { open: true, message }
  try {
    return printings.run(printing, print)
  } finally {
    printing.open = false
  }
}

/**
 * A callback that a destination schedules may do anything, so there only the same message counts as an echo.
 */
export function isEcho(text: string): boolean {
  const printing = printings.get()
  if (!printing) return false
  const { open, message } = printing
  return open || (message !== '' && (text.includes(message) || text.includes(JSON.stringify(message))))
}
