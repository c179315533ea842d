// Implements `tty()` and `answer()`: it plays a user who waits for a prompt and then types.

import type { ScreenSize } from '../normalize/screen/cells.js'
import { renderScreen } from '../normalize/screen/terminal.js'
import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { now, setImmediate, sleep } from '../support/real-node.js'
import { describeValue } from '../support/user-values.js'
import { warn } from '../support/warnings.js'
import { excerpt } from './excerpt.js'
import type { FakeStdin } from './fake-stdin.js'
import { keys, splitKeys } from './keys.js'
import type { TestScope } from './owner.js'
import { actAsTerminal } from './tty.js'

export interface ProgramStreams {
  /** Everything captured so far, as `[stdout, stderr]`. */
  printed(): Buffer[]
  stdin(): FakeStdin
}

const POLL_MS = 2

const caretNotation = (control: string): string => `^${String.fromCharCode(control.charCodeAt(0) + 64)}`

export class Dialogue {
  /** The terminal's size, once `tty()` has been called. */
  size: ScreenSize | undefined
  readonly #undos: Undo[] = []
  /** What each unfinished `answer()` is waiting for, in words for an error message. */
  readonly #waiting = new Set<{ what: string }>()
  #queue: Promise<unknown> = Promise.resolve()
  /** How many bytes each stream held at the last key press. The next prompt is looked for after them. */
  #printedAtLastKey: number[] = []
  /** The keys typed on the current line, which the program gets when Enter is pressed. */
  #line: string[] = []

  constructor(
    private readonly owner: TestScope,
    private readonly streams: ProgramStreams,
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
    this.#undos.push(...actAsTerminal(this.streams.stdin(), size))
    this.size = size
    warn(() =>
      this.streams.stdin().isInUse
        ? `the test ended while something was still reading stdin, such as a prompt. Answer it, and await the program.\n${this.#screen()}`
        : undefined,
    )
  }

  /** Answers run one after another, so a test may queue them all before it starts the program. */
  answer(prompt: string | RegExp, text: string, timeout: number): Promise<void> {
    const entry = { what: `the prompt ${describeValue(prompt)}` }
    this.#waiting.add(entry)
    const finish = (): void => void this.#waiting.delete(entry)
    this.streams.stdin().open = true
    const waitUntil = async (holds: () => boolean): Promise<boolean> => {
      for (const deadline = now() + timeout; !this.owner.ended; await sleep(POLL_MS)) {
        if (holds()) return true
        if (now() > deadline)
          throw new GoldenError(
            `answer() waited ${timeout} ms for ${entry.what}. Correct the prompt, or raise the timeout.\n\n${this.#screen()}`,
          )
      }
      return false
    }
    const turn = this.#queue.then(async () => {
      if (!(await waitUntil(() => this.#hasPrinted(prompt)))) return
      const typed = splitKeys(text)
      for (const [at, key] of typed.entries()) {
        entry.what = `something to read the key ${describeValue(key)}, after the prompt ${describeValue(prompt)}`
        const isSignal = (): boolean =>
          key === keys.ctrlC &&
          this.size !== undefined &&
          !this.streams.stdin().isRaw &&
          process.listenerCount('SIGINT') > 0
        if (!(await waitUntil(() => this.streams.stdin().hasReader || isSignal()))) return
        this.#printedAtLastKey = this.streams.printed().map(({ length }) => length)
        this.#press(key)
        // After the last key the answer is complete, even if the test ends before the wait below does.
        if (at === typed.length - 1) finish()
        // Give the program a turn after each key, to redraw its prompt or show the next one.
        await new Promise((resolve) => setImmediate(resolve))
      }
    })
    this.#queue = turn.catch(() => {})
    return turn.finally(finish)
  }

  /** Fails a test that would otherwise pass, if one of its answers is still waiting. */
  review(): void {
    if (this.waitingFor)
      throw new GoldenError(
        `answer() was still waiting for ${this.waitingFor} when the test ended. Await it.\n\n${this.#screen()}`,
      )
  }

  stop(): void {
    undoAll(this.#undos)
  }

  render(printed: Buffer): Buffer {
    return Buffer.from(renderScreen(printed.toString(), { size: this.size }))
  }

  #screen(): string {
    const [out, err] = this.streams.printed().map((bytes) => excerpt(this.render(bytes)))
    return [`The screen:\n${out || '  (empty)'}`, ...(err ? [`And on stderr:\n${err}`] : [])].join('\n')
  }

  #hasPrinted(prompt: string | RegExp): boolean {
    const { stripVTControlCharacters } = process.getBuiltinModule('node:util')
    return this.streams.printed().some((bytes, at) => {
      const fresh = stripVTControlCharacters(bytes.toString('utf8', this.#printedAtLastKey[at]))
      return typeof prompt === 'string' ? fresh.includes(prompt) : fresh.search(prompt) >= 0
    })
  }

  /** Presses one key. Outside raw mode, a terminal echoes keys and gives the program whole lines. */
  #press(key: string): void {
    const stdin = this.streams.stdin()
    const echo = (text: string): unknown => process.stdout.write(text)
    if (!this.size || stdin.isRaw)
      stdin.type(key === keys.enter && !stdin.isTTY && stdin.listenerCount('keypress') === 0 ? '\n' : key)
    else if (/^[\r\n]/.test(key)) {
      echo('\n')
      stdin.type(`${this.#line.splice(0).join('')}\n`)
    } else if (key === keys.ctrlD) stdin.type(this.#line.splice(0).join('') || undefined)
    else if (key === keys.backspace) echo(this.#line.pop() ? '\b \b' : '')
    else {
      echo(key.replace(/[\x00-\x08\x0b-\x1f]/, caretNotation))
      this.#line = key === keys.ctrlC ? [] : [...this.#line, key]
      if (key === keys.ctrlC) process.emit('SIGINT', 'SIGINT')
    }
  }
}
