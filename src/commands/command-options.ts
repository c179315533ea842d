import { BOOLEAN, oneOf, TEXT, type Validators, wholeNumber } from '../check/options.js'
import { isPlainObject } from '../support/user-values.js'
import type { Environment } from './environment.js'

export interface RunOptions {
  /** From `tmpDir`, which is the default. */
  cwd?: string | undefined
  /** Added to a clean environment. `undefined` removes a variable. */
  env?: Environment | undefined
  /** Starts from the real environment instead. */
  inheritEnv?: boolean | undefined
  /** All of stdin. Without it, stdin is closed under `run` and open under `start`. */
  input?: string | Uint8Array | undefined
  /** With `'merged'`, stdout and stderr share one descriptor, so their order is kept. */
  streams?: 'apart' | 'merged' | undefined
  /** A real terminal, of 80 columns and 24 rows by default. What is recorded is its final screen. */
  tty?: boolean | { columns?: number | undefined; rows?: number | undefined } | undefined
  /** With `false`, only the command line and how it ended are recorded. */
  output?: boolean | undefined
  /** In milliseconds. By default the test's. */
  timeout?: number | undefined
}

export interface RunResult {
  /** Under `tty`: the final screen, below all that has scrolled off it. */
  readonly stdout: string
  readonly stderr: string
  /** Null if a signal ended the command. */
  readonly exitCode: number | null
}

export const RUN_OPTIONS: Validators<RunOptions> = {
  cwd: TEXT,
  env: {
    expects: 'an object of texts',
    accepts: (value) =>
      value === process.env ||
      (isPlainObject(value) &&
        Object.values(value).every((one) => one === undefined || typeof one === 'string')),
  },
  inheritEnv: BOOLEAN,
  input: {
    expects: 'a string or bytes',
    accepts: (value) => typeof value === 'string' || ArrayBuffer.isView(value),
  },
  streams: oneOf('apart', 'merged'),
  tty: {
    expects: 'true, false or { columns, rows }, each from 1 to 10000',
    accepts: (value) =>
      typeof value === 'boolean' ||
      (isPlainObject(value) &&
        Object.entries(value).every(
          ([key, one]) => ['columns', 'rows'].includes(key) && (one === undefined || isScreenLength(one)),
        )),
  },
  output: BOOLEAN,
  timeout: wholeNumber(1),
}

export function isScreenLength(value: unknown): value is number {
  return wholeNumber(1).accepts(value) && (value as number) <= 10_000
}
