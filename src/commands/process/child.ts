// What a running command needs of its process, whether that has pipes or a terminal.
import type { ScreenSize } from '../../normalize/screen/cells.js'
import type { Environment } from '../environment.js'

export interface ChildPlan {
  readonly file: string
  /** What the program is told that it was started as. Some print that. */
  readonly argv0?: string | undefined
  readonly args: readonly string[]
  readonly cwd: string
  readonly env: Environment
  /** The `NAME=value` in `env` that tells the test's processes from all others. */
  readonly mark: string
  readonly hasInput: boolean
  /** stdout and stderr are one descriptor, as two would lose their order. */
  readonly merged: boolean
}

export interface Ending {
  /** Null if a signal ended the process. */
  readonly exitCode: number | null
  readonly signal: string | null
}

export interface ChildListener {
  /** 0 is stdout or the terminal, and 1 is stderr. */
  printed(stream: 0 | 1, bytes: Buffer): void
  exited(ending: Ending): void
  failedToStart(error: NodeJS.ErrnoException): void
}

export interface Child {
  /** Undefined if it could not be started. */
  readonly pid: number | undefined
  /** Whether all that it and its children have printed has been passed on, and no more can come. */
  isDrained(): boolean
  /** Moves what output and input there is. Returns whether there was any. */
  pump(): boolean
  write(bytes: Uint8Array): void
  endInput(): void
  resize?(size: ScreenSize): void
  /** Whether a key that is typed now would reach the program as that key. */
  readsKeys?(): boolean
  close(): void
}
