import type { RunResult } from './command-options.js'

export interface WaitOptions {
  /** In milliseconds. By default, until shortly before the test's own time is up. */
  timeout?: number | undefined
}

/** A command that `transcript.start` has started. If it still runs when the test ends, it is stopped. */
export interface StartedCommand {
  /**
   * Waits until either stream has this, after the last thing found and with colour left out.
   * @example const [url] = await server.waitFor(/http:\S+/)
   */
  waitFor(wanted: string | RegExp, options?: WaitOptions): Promise<RegExpExecArray>
  /**
   * Waits for the prompt, and for the program to read, and then types. It adds no Enter.
   * @example await wizard.answer('Project name', ['shop', keys.enter])
   */
  answer(prompt: string | RegExp, keys: string | readonly string[], options?: WaitOptions): Promise<void>
  write(input: string | Uint8Array): void
  /** Closes stdin. Under `tty` it types Ctrl-D. */
  end(): void
  /** Under `tty`: the text on the screen now. */
  screen(): string
  resize(columns: number, rows: number): void
  signal(name: NodeJS.Signals): void
  /**
   * Sends the signal and waits for the end. After `timeout`, two seconds by default, it kills the command, with all that it has started.
   * @example await server.stop('SIGINT')
   */
  stop(name?: NodeJS.Signals, options?: WaitOptions): Promise<RunResult>
  readonly exited: Promise<RunResult>
  readonly pid: number
}
