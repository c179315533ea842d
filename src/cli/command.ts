import type { ParseArgsConfig } from 'node:util'

export const EXIT = { ok: 0, mismatch: 1, badInput: 2 } as const

export interface Command {
  readonly options: ParseArgsConfig['options']
  /** Returns the exit code. */
  run(words: string[], flags: Readonly<Record<string, unknown>>): number | Promise<number>
}
