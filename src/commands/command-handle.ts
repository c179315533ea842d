// What a test can do with a command while that runs.

import { keys as KEYS, splitKeys } from '../capture/keys.js'
import { validate, wholeNumber } from '../check/options.js'
import { renderTerminal, type TerminalLog } from '../normalize/screen/terminal.js'
import { GoldenError } from '../support/errors.js'
import { now, sleep } from '../support/real-node.js'
import { describeValue } from '../support/user-values.js'
import { whenAwaited } from '../support/when-awaited.js'
import { isScreenLength, type RunResult } from './command-options.js'
import { OutputSearch } from './output-search.js'
import type { RunningCommand } from './running-command.js'
import type { StartedCommand, WaitOptions } from './started-command.js'
import { typeKeys } from './type-keys.js'
import { type Deadline, POLL_MS, waitForOutput } from './wait-for-output.js'

export interface HandleSettings {
  defaultTimeout(): number
  /** Whether a screen keeps its colour. */
  isStyled(): boolean
}

const { signals } = process.getBuiltinModule('node:os').constants
const STOP_GRACE_MS = 2000

export interface Wait {
  readonly call: string
  /** What else to say if the test ends without it. */
  readonly hint?: string | undefined
  failure?: unknown
}

export class CommandHandle implements StartedCommand {
  /** Whether the test has waited for its output or its end. */
  isWaitedFor = false
  /** Whether the test has been given the error that ended it. */
  hasToldFailure = false
  /** Whether `stop` found that it had ended by itself. */
  hadEndedBeforeStop = false
  /** The calls that are still waiting. */
  readonly waiting = new Set<Wait>()
  /** Those that the test has not awaited. */
  readonly unawaited = new Set<Wait>()
  readonly #search: OutputSearch
  /** Whether the test has done anything that may end it, or has waited for its end. */
  #mayEnd = false
  #inputHasEnded: boolean
  #answers: Promise<unknown> = Promise.resolve()

  constructor(
    readonly command: RunningCommand,
    input: string | Uint8Array | undefined,
    private readonly surroundings: HandleSettings,
  ) {
    this.#search = new OutputSearch(command)
    this.#inputHasEnded = !command.plan.hasInput
    if (input === undefined) return
    this.write(input)
    this.end()
  }

  get pid(): number {
    return this.command.child.pid ?? 0
  }

  get exited(): Promise<RunResult> {
    return whenAwaited(this.#result(), () => {
      this.isWaitedFor = this.hasToldFailure = this.#mayEnd = true
    })
  }

  waitFor(wanted: string | RegExp, options: WaitOptions = {}): Promise<RegExpExecArray> {
    const find = async (): Promise<RegExpExecArray> =>
      this.#find(wanted, this.#deadline(options, 'waitFor()'))
    return this.#track(
      `waitFor(${describeValue(wanted)})`,
      find,
      ' To wait for one of two texts, use one RegExp.',
    )
  }

  /** Answers run one after another, so a test may queue them all at once. */
  answer(
    prompt: string | RegExp,
    keys: string | readonly string[],
    options: WaitOptions = {},
  ): Promise<void> {
    const turn = this.#answers.then(async () => {
      const typed = [keys].flat()
      if (typed.some((key) => typeof key !== 'string'))
        throw this.command.error(
          `answer() takes a prompt and what to type, as in answer('Name?', ['Ada', keys.enter]), but got ${describeValue([prompt, keys])}.`,
        )
      const deadline = this.#deadline(options, 'answer()')
      await this.#find(prompt, deadline)
      const all = splitKeys(typed.join(''))
      if (this.command.plan.size) await typeKeys(this.command, all, deadline, (key) => this.#press(key))
      else if (all.length > 0) this.#press(all.map((key) => (key === KEYS.enter ? '\n' : key)).join(''))
    })
    this.#answers = turn.catch(() => {})
    return this.#track(`answer(${describeValue(prompt)})`, () => turn)
  }

  write(input: string | Uint8Array): void {
    const { command } = this
    if (typeof input !== 'string' && !ArrayBuffer.isView(input))
      throw command.error(`write() takes a string or bytes, but got ${describeValue(input)}.`)
    if (command.hasExited) throw command.error('it has ended, and takes no more input. Write to it earlier.')
    if (this.#inputHasEnded)
      throw command.error('its stdin is closed, by end() or the option input. Write to it before that.')
    command.child.write(
      typeof input === 'string'
        ? Buffer.from(input)
        : new Uint8Array(input.buffer, input.byteOffset, input.byteLength),
    )
    command.look()
  }

  end(): void {
    if (!this.#inputHasEnded && !this.command.hasExited) this.command.child.endInput()
    this.#inputHasEnded = this.#mayEnd = true
    this.command.look()
  }

  screen(): string {
    this.command.look()
    return renderTerminal(this.#requireTerminal('screen()'), {
      styled: this.surroundings.isStyled(),
      visibleOnly: true,
    })
  }

  resize(columns: number, rows: number): void {
    this.#requireTerminal('resize()')
    if (!isScreenLength(columns) || !isScreenLength(rows))
      throw this.command.error(
        `resize() takes columns and rows from 1 to 10000, but got ${describeValue([columns, rows])}.`,
      )
    this.command.resize({ columns, rows })
  }

  signal(name: NodeJS.Signals): void {
    if (!Object.hasOwn(signals, name))
      throw this.command.error(
        `${describeValue(name)} is no signal of this system. Give a name such as 'SIGINT' or 'SIGTERM'.`,
      )
    this.#mayEnd = true
    this.command.signal(name)
  }

  stop(name: NodeJS.Signals = 'SIGTERM', options: WaitOptions = {}): Promise<RunResult> {
    return this.#track('stop()', async () => {
      const deadline = this.#deadline(options, 'stop()', STOP_GRACE_MS)
      this.hadEndedBeforeStop ||= this.command.hasExited && !this.#mayEnd
      this.signal(name)
      while (this.command.isRunning && now() < deadline.at) await sleep(POLL_MS)
      this.command.kill()
      return this.#result()
    })
  }

  async #result(): Promise<RunResult> {
    const outcome = await this.command.finished
    if (outcome instanceof GoldenError) throw outcome
    const [stdout, stderr] = this.command.shown(this.surroundings.isStyled())
    return { stdout: stdout.toString(), stderr: stderr.toString(), exitCode: outcome.exitCode }
  }

  #track<Result>(call: string, work: () => Promise<Result>, hint?: string): Promise<Result> {
    const entry: Wait = { call, hint }
    this.isWaitedFor = true
    this.waiting.add(entry)
    // An error that arises while waiting has no frame in the test, so it is given this call's stack.
    const frames = (new Error().stack ?? '').replace(/^.*\n.*\n.*/, '')
    const promise = work()
      .catch((error: unknown) => {
        entry.failure = error
        if (error === this.command.outcome) this.hasToldFailure = true
        if (error instanceof GoldenError) error.stack = `${error.name}: ${error.message}${frames}`
        throw error
      })
      .finally(() => this.waiting.delete(entry))
    this.unawaited.add(entry)
    return whenAwaited(promise, () => this.unawaited.delete(entry))
  }

  #deadline(options: WaitOptions, call: string, usual = this.surroundings.defaultTimeout()): Deadline {
    const { timeout = usual } = validate(options, { timeout: wholeNumber(0) }, call)
    return { at: now() + timeout, timeout }
  }

  #find(wanted: string | RegExp, deadline: Deadline): Promise<RegExpExecArray> {
    return waitForOutput(this.command, this.#search, wanted, deadline, () => this.waiting.size === 1)
  }

  /** What was printed before the keys is skipped: a prompt that is drawn again after a key is not the next one. */
  #press(keys: string): void {
    this.#search.skipAll()
    this.write(keys)
  }

  #requireTerminal(call: string): TerminalLog {
    const { terminal } = this.command
    if (terminal) return terminal
    throw this.command.error(`${call} needs a terminal. Start the command with tty: true.`)
  }
}
