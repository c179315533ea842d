// The console, pino and winston sources publish their entries here, and every running `Logs` listens.
import { asyncStorage } from '../../support/async-storage.js'
import type { Undo } from '../../support/monkey-patch.js'
import { processWide } from '../../support/process-wide.js'
import { toJson } from '../../support/real-json.js'
import type { LogEntry } from '../record.js'

interface LoggerWrite {
  /** True until the logger's write returns. */
  open: boolean
  readonly message: string
}

const listeners = processWide('logs', () => new Set<(entry: LogEntry) => void>())
const currentWrite = asyncStorage<LoggerWrite>('printing')

export function listen(listener: (entry: LogEntry) => void): Undo {
  listeners.add(listener)
  return () => void listeners.delete(listener)
}

export function publish(entry: LogEntry): void {
  for (const listener of listeners) listener(entry)
}

/** Runs a logger's write of `message`, so that a console call made by that write is not recorded again. */
export function whilePrinting<Result>(message: string, print: () => Result): Result {
  const printing = { open: true, message }
  try {
    return currentWrite.run(printing, print)
  } finally {
    printing.open = false
  }
}

/** Whether this console text comes from a logger's write, and so has a record already. */
export function isLoggerOutput(text: string): boolean {
  const printing = currentWrite.get()
  if (!printing) return false
  const { open, message } = printing
  // After the write has returned, a callback that it scheduled may print anything, so compare the text.
  return open || (message !== '' && (text.includes(message) || text.includes(toJson(message))))
}
