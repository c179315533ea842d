import type { ParseArgsConfig } from 'node:util'
import { safeJson } from '../support/safe-text.js'

export const EXIT = { ok: 0, mismatch: 1, badInput: 2 } as const

export interface Command {
  readonly options: ParseArgsConfig['options']
  /** Whether it takes `--run`. With that flag, every word that is not one of its own flags is for Vitest. */
  readonly runsTests?: boolean
  /** Returns the exit code. */
  run(words: string[], flags: Readonly<Record<string, unknown>>): number | Promise<number>
}

export function printJson(data: unknown): void {
  console.log(safeJson(JSON.stringify(data, undefined, 2)))
}
