// A person at a terminal, who waits for a prompt and then types.

import type { ScreenSize } from '../normalize/screen/cells.js'
import { renderScreen } from '../normalize/screen/terminal.js'
import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { now, setImmediate, sleep } from '../support/real-node.js'
import { describeValue } from '../support/user-values.js'
import { warn } from '../support/warnings.js'
import { excerpt } from './excerpt.js'
import type { FedStream } from './fed-stream.js'
import { keys } from './keys.js'
import type { Owner } from './owner.js'
import { actAsTerminal } from './tty.js'

/** What the person sees and touches. */
export interface Desk {
  /** All of stdout, and all of stderr. */
  printed(): Buffer[]
  stdin(): FedStream
}

const POLL_MS = 2
const KEY = /\x1b\[[\d;]*[~A-Za-z]|\x1bO[A-Z]|\r\n|[\s\S]/gu

export class Dialogue {
  /** Set under `tty`. */
  size: ScreenSize | undefined
  readonly #undos: Undo[] = []
  /** What each answer that is not over is waiting for. */
  readonly #waiting = new Set<{ what: string }>()
  #turn: Promise<unknown> = Promise.resolve()
  /** How much of each stream had been printed when the last key went down. */
  #seen: number[] = []
  /** What has been typed that the program cannot see yet. */
  #line: string[] = []

  constructor(
    private readonly owner: Owner,
    private readonly desk: Desk,
  ) {}

  get waitingFor(): string | undefined {
    return [...this.#waiting][0]?.what
  }

  tty(size: ScreenSize): void {
    if (this.owner.ended)
      throw new GoldenError('tty() came after its test had ended. Await the work that calls it.')
    if (this.owner.concurrent) {
      throw new GoldenError(
        'tty() cannot work in a concurrent test, as all tests share one stdout. Run the test without `concurrent`.',
      )
    }
    this.#undos.push(...actAsTerminal(this.desk.stdin(), size))
    this.size = size
    warn(() =>
      this.desk.stdin().isInUse
        ? `the test ended while something was still reading stdin, such as a prompt. Answer it, and await the program.\n${this.#screen()}`
        : undefined,
    )
  }

  /** Answers take their turns, so a test may give them all first. */
  answer(prompt: string | RegExp, text: string, timeout: number): Promise<void> {
    const entry = { what: `the prompt ${describeValue(prompt)}` }
    this.#waiting.add(entry)
    const over = (): void => void this.#waiting.delete(entry)
    this.desk.stdin().open = true
    const until = async (holds: () => boolean): Promise<boolean> => {
      for (const deadline = now() + timeout; !this.owner.ended; await sleep(POLL_MS)) {
        if (holds()) return true
        if (now() > deadline)
          throw new GoldenError(
            `answer() waited ${timeout} ms for ${entry.what}. Correct the prompt, or raise the timeout.\n\n${this.#screen()}`,
          )
      }
      return false
    }
    const turn = this.#turn.then(async () => {
      if (!(await until(() => this.#shows(prompt)))) return
      for (const { 0: key, index } of text.matchAll(KEY)) {
        entry.what = `something to read the key ${describeValue(key)}, after the prompt ${describeValue(prompt)}`
        const isSignal = (): boolean =>
          key === keys.ctrlC &&
          this.size !== undefined &&
          !this.desk.stdin().isRaw &&
          process.listenerCount('SIGINT') > 0
        if (!(await until(() => this.desk.stdin().isRead || isSignal()))) return
        this.#seen = this.desk.printed().map(({ length }) => length)
        this.#press(key)
        // The last key is down, and the test may end without waiting for more.
        if (index + key.length === text.length) over()
        // A prompt draws itself anew, or makes way for the next, after each key.
        await new Promise((resolve) => setImmediate(resolve))
      }
    })
    this.#turn = turn.catch(() => {})
    return turn.finally(over)
  }

  /** For a test that has passed. */
  review(): void {
    if (this.waitingFor)
      throw new GoldenError(
        `answer() was still waiting for ${this.waitingFor} when the test ended. Await it.\n\n${this.#screen()}`,
      )
  }

  stop(): void {
    undoAll(this.#undos)
  }

  shown(printed: Buffer): Buffer {
    return Buffer.from(renderScreen(printed.toString(), { size: this.size }))
  }

  #screen(): string {
    const [out, err] = this.desk.printed().map((bytes) => excerpt(this.shown(bytes)))
    return [`The screen:\n${out || '  (empty)'}`, ...(err ? [`And on stderr:\n${err}`] : [])].join('\n')
  }

  #shows(prompt: string | RegExp): boolean {
    const { stripVTControlCharacters } = process.getBuiltinModule('node:util')
    return this.desk.printed().some((bytes, at) => {
      const fresh = stripVTControlCharacters(bytes.toString('utf8', this.#seen[at]))
      return typeof prompt === 'string' ? fresh.includes(prompt) : fresh.search(prompt) >= 0
    })
  }

  /** Unless a program has asked for raw keys, a terminal echoes them, and hands over whole lines. */
  #press(key: string): void {
    const stdin = this.desk.stdin()
    const echo = (text: string): unknown => process.stdout.write(text)
    if (!this.size || stdin.isRaw)
      stdin.type(key === keys.enter && !stdin.isTTY && stdin.listenerCount('keypress') === 0 ? '\n' : key)
    else if (/^[\r\n]/.test(key)) {
      echo('\n')
      stdin.type(`${this.#line.splice(0).join('')}\n`)
    } else if (key === keys.ctrlD) stdin.type(this.#line.splice(0).join('') || undefined)
    else if (key === keys.backspace) echo(this.#line.pop() ? '\b \b' : '')
    else {
      echo(
        key.replace(
          /[\x00-\x08\x0b-\x1f]/,
          (control) => `^${String.fromCharCode(control.charCodeAt(0) + 64)}`,
        ),
      )
      this.#line = key === keys.ctrlC ? [] : [...this.#line, key]
      if (key === keys.ctrlC) process.emit('SIGINT', 'SIGINT')
    }
  }
}
