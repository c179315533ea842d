// What a test can do with a command while that runs.

import { keys as KEYS, splitKeys } from '../capture/keys.js'
import { validate, wholeNumber } from '../check/options.js'
import { quoteRegex } from '../language/variables.js'
import type { TerminalLog } from '../normalize/screen/terminal.js'
import { renderTerminal } from '../normalize/screen/terminal.js'
import { GoldenError } from '../support/errors.js'
import { now, sleep } from '../support/real-node.js'
import { describeValue, isRegExp } from '../support/user-values.js'
import { whenAwaited } from '../support/when-awaited.js'
import type { RunResult } from './command-options.js'
import { isScreenLength } from './command-options.js'
import { OutputSearch, withoutEscapes } from './output-search.js'
import type { RunningCommand } from './running-command.js'
import type { StartedCommand, WaitOptions } from './started-command.js'

export interface HandleSettings {
  defaultTimeout(): number
  /** Whether a screen keeps its colour. */
  isStyled(): boolean
}

const { signals } = process.getBuiltinModule('node:os').constants
const STOP_GRACE_MS = 2000
const POLL_MS = 2
/** How long output must pause before a match at its very end, or a program's answer to a key, counts as whole. */
const SETTLE_MS = 25
/** Not every way of reading can be seen, so after this long the keys are typed anyway. */
const READER_WAIT_MS = 2000

interface Wait {
  readonly call: string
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
    return this.#track(`waitFor(${describeValue(wanted)})`, async () =>
      this.#find(wanted, this.#deadline(options, 'waitFor()')),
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
      if (this.command.plan.size) await this.#type(all, deadline)
      else if (all.length > 0) {
        this.#search.skipAll()
        this.write(all.map((key) => (key === KEYS.enter ? '\n' : key)).join(''))
      }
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
      return this.#result().catch((error) => this.#throwFailure(error))
    })
  }

  async #result(): Promise<RunResult> {
    const { exitCode } = await this.command.finished
    const { terminal, printed } = this.command
    const stdout = terminal
      ? renderTerminal(terminal, { styled: this.surroundings.isStyled() })
      : printed[0].toString()
    return { stdout, stderr: printed[1].toString(), exitCode }
  }

  #throwFailure(error: GoldenError): never {
    this.hasToldFailure = true
    throw error
  }

  #track<Result>(call: string, work: () => Promise<Result>): Promise<Result> {
    const entry: Wait = { call }
    this.isWaitedFor = true
    this.waiting.add(entry)
    // An error that arises while waiting has no frame in the test, so it is given this call's stack.
    const frames = (new Error().stack ?? '').replace(/^.*\n.*\n.*/, '')
    const promise = work()
      .catch((error: unknown) => {
        entry.failure = error
        if (error instanceof GoldenError) error.stack = `${error.name}: ${error.message}${frames}`
        throw error
      })
      .finally(() => this.waiting.delete(entry))
    this.unawaited.add(entry)
    return whenAwaited(promise, () => this.unawaited.delete(entry))
  }

  #deadline(
    options: WaitOptions,
    call: string,
    usual = this.surroundings.defaultTimeout(),
  ): { at: number; timeout: number } {
    const { timeout = usual } = validate(options, { timeout: wholeNumber(0) }, call)
    return { at: now() + timeout, timeout }
  }

  async #find(wanted: string | RegExp, deadline: { at: number; timeout: number }): Promise<RegExpExecArray> {
    const { command } = this
    if (typeof wanted !== 'string' && !isRegExp(wanted))
      throw command.error(`it takes a text or a RegExp to wait for, but got ${describeValue(wanted)}.`)
    const regex =
      typeof wanted === 'string'
        ? new RegExp(quoteRegex(wanted), 'g')
        : new RegExp(wanted.source, `${wanted.flags.replace(/[gy]/g, '')}g`)
    let last = { length: -1, at: 0 }
    for (; ; await sleep(POLL_MS)) {
      command.look()
      const { printed, outcome } = command
      const length = printed[0].length + printed[1].length
      if (length !== last.length) last = { length, at: now() }
      const found = this.#search.find(regex)
      const mayGrow =
        found?.touchesEnd &&
        typeof wanted !== 'string' &&
        !outcome &&
        now() < Math.min(last.at + SETTLE_MS, deadline.at)
      if (outcome instanceof GoldenError) this.#throwFailure(outcome)
      if (found && !mayGrow) {
        found.accept()
        return found.match
      }
      if (!found && this.waiting.size === 1) this.#search.forgetOldText()
      if (outcome) {
        const how = outcome.signal ?? `exit code ${outcome.exitCode}`
        throw command.error(
          `it ended with ${how} before it printed ${describeValue(wanted)}. ${this.#whyNotFound(regex) ?? 'Correct the text, or see why it ended.'}`,
        )
      }
      if (!found && now() > deadline.at)
        throw command.error(
          `it did not print ${describeValue(wanted)} within ${deadline.timeout} ms. ${this.#whyNotFound(regex) ?? 'Correct the text, or raise the timeout.'}`,
        )
    }
  }

  /** For a text that the error's own excerpt would show. */
  #whyNotFound(regex: RegExp): string | undefined {
    const { printed, terminal } = this.command
    if (printed.some((bytes) => withoutEscapes(bytes.toString()).search(regex) >= 0))
      return 'It has printed that earlier, but a wait starts after the last thing found, or the last key of an answer().'
    if (terminal && renderTerminal(terminal).search(regex) >= 0)
      return 'The screen shows that, but it was drawn in pieces. Wait for one piece, or poll screen().'
    return undefined
  }

  /** One key at a time, as a program may take all that one read brings for one key. */
  async #type(keys: readonly string[], deadline: { at: number }): Promise<void> {
    const { command } = this
    let needsReader = true
    for (const [at, key] of keys.entries()) {
      const patience = now() + Math.min(READER_WAIT_MS, (deadline.at - now()) / 2)
      while (needsReader && !command.hasExited && command.child.readsKeys?.() === false && now() < patience)
        await sleep(2 * POLL_MS)
      command.look()
      // A prompt that is drawn again after a key is not the next one.
      const [printed] = command.printed
      this.#search.skipAll()
      this.write(key)
      // After a control key, such as Enter, the program may go on to something else.
      needsReader = key < ' '
      // A lone Escape is told from the start of a sequence only by the pause after it.
      if (key === KEYS.escape && at < keys.length - 1) await sleep(600)
      const settled = now() + SETTLE_MS
      while (at < keys.length - 1 && command.printed[0].length === printed.length && now() < settled)
        await sleep(1)
    }
  }

  #requireTerminal(call: string): TerminalLog {
    const { terminal } = this.command
    if (terminal) return terminal
    throw this.command.error(`${call} needs a terminal. Start the command with tty: true.`)
  }
}
