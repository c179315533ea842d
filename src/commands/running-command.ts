// One command, with no shell, from its start to its end.

import { ByteStore, completeUtf8Length } from '../capture/byte-store.js'
import { excerpt } from '../capture/excerpt.js'
import type { ScreenSize } from '../normalize/screen/cells.js'
import { cursorOf, renderTerminal, type TerminalLog } from '../normalize/screen/terminal.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { once } from '../support/once.js'
import { clearTimeout, now, setImmediate, setTimeout } from '../support/real-node.js'
import type { Child, ChildListener, ChildPlan, Ending } from './process/child.js'
import { startPiped } from './process/piped-child.js'
import { endTree, HAS_GROUPS, isGroupAlive, signal } from './process/process-tree.js'
import { startInTerminal } from './process/terminal-child.js'

export interface CommandPlan extends ChildPlan {
  /** How messages name it. */
  readonly line: string
  /** Set if it gets a terminal. */
  readonly size: ScreenSize | undefined
  readonly timeout: number | undefined
  readonly maxBytes: number
}

/** Some output has come. */
export interface Arrival {
  readonly stream: 0 | 1
  /** How many bytes the stream has had with it. */
  readonly length: number
  /** How often the command had been looked at by then. */
  readonly look: number
}

/** How long after the command's own end its children may still print. */
const GRACE_MS = 1000
/** The longer a command is quiet, the less often it is looked at. */
const MAX_PAUSE_MS = 8

export class RunningCommand {
  /** Gives an error if the command could not be started, or was killed for its time or its output. */
  readonly finished: Promise<Ending | GoldenError>
  readonly child: Child
  /** The search of its output takes these out. */
  readonly arrivals: Arrival[] = []
  #looks = 0
  readonly #stores: readonly [ByteStore, ByteStore]
  /** Each later size of its terminal, with how many bytes it had printed by then. */
  readonly #resizes: { readonly at: number; readonly size: ScreenSize }[] = []
  #exit: { readonly ending: Ending; readonly at: number } | undefined
  #outcome: Ending | GoldenError | undefined
  #settle: (outcome: Ending | GoldenError) => void = () => {}
  #noteExit: () => void = () => {}
  readonly #hasExited: Promise<void>
  readonly #close = once(() => this.child.close())
  #timer: NodeJS.Timeout | undefined
  /** Windows has no signals, so the one that we have sent stands in. */
  #sent: string | undefined

  constructor(readonly plan: CommandPlan) {
    this.#stores = [new ByteStore(plan.maxBytes), new ByteStore(plan.maxBytes)]
    this.finished = new Promise((resolve) => {
      this.#settle = resolve
    })
    this.#hasExited = new Promise((resolve) => {
      this.#noteExit = resolve
    })
    const listener: ChildListener = {
      printed: (stream, bytes) => {
        if (!this.isRunning) return
        this.#stores[stream].append(bytes)
        this.arrivals.push({ stream, length: this.#stores[stream].stored().length, look: this.#looks })
      },
      exited: (ending) => {
        this.#exit = { ending: this.#sent ? { exitCode: null, signal: this.#sent } : ending, at: now() }
        clearTimeout(this.#timer)
        this.#noteExit()
        this.look()
      },
      failedToStart: ({ message }) => {
        this.#noteExit()
        this.fail(`it could not be started (${message}). Check that it is executable.`)
      },
    }
    try {
      this.child = plan.size ? startInTerminal(plan, plan.size, listener) : startPiped(plan, listener)
    } catch (error) {
      throw error instanceof GoldenError
        ? error
        : this.error(`it could not be started (${messageOf(error)}).`)
    }
    const tooSlow = `it did not end within ${plan.timeout} ms, and was killed. Raise its timeout, or give it the input that it waits for.`
    if (plan.timeout !== undefined) this.#timer = setTimeout(() => this.fail(tooSlow), plan.timeout)
    this.#watch(0)
  }

  get isRunning(): boolean {
    return this.#outcome === undefined
  }

  get hasExited(): boolean {
    return this.#exit !== undefined || !this.isRunning
  }

  /** Undefined while it runs. */
  get outcome(): Ending | GoldenError | undefined {
    return this.#outcome
  }

  /** What it has printed so far, as `[stdout, stderr]`. */
  get printed(): [Buffer, Buffer] {
    return [this.#stores[0].stored(), this.#stores[1].stored()]
  }

  /** What its terminal has been sent, for the screen to show. Undefined if it has none. */
  get terminal(): TerminalLog | undefined {
    const [bytes] = this.printed
    const sizes = this.plan.size ? [{ at: 0, size: this.plan.size }, ...this.#resizes] : []
    const [first, ...rest] = sizes.map(({ at, size }, nth) => ({
      size,
      text: bytes.toString('utf8', at, sizes[nth + 1]?.at),
    }))
    return first && [first, ...rest]
  }

  /** The same as `printed`, but under a terminal it is what the screen has made of that. */
  shown(styled: boolean): [Buffer, Buffer] {
    const { terminal, printed } = this
    return terminal ? [Buffer.from(renderTerminal(terminal, { styled })), printed[1]] : printed
  }

  resize(size: ScreenSize): void {
    this.look()
    this.#resizes.push({ at: completeUtf8Length(this.printed[0]), size })
    this.child.resize?.(size)
  }

  /** SIGINT goes to its children too, as Ctrl-C does. */
  signal(name: NodeJS.Signals): void {
    const { pid } = this.child
    if (pid === undefined || this.hasExited) return
    if (HAS_GROUPS) {
      if (name !== 'SIGINT' || !signal(-pid, name)) signal(pid, name)
      return
    }
    this.#sent ??= name
    endTree(pid, false)
  }

  /** Ends it, and whatever it has left running. */
  kill(): void {
    if (this.child.pid !== undefined) endTree(this.child.pid, this.#exit !== undefined)
  }

  /** A terminal must not outlast its test's worker, so this waits until the process is gone. */
  async dispose(): Promise<void> {
    this.fail('it was still running when the test ended, and was killed. Await it.')
    this.kill()
    this.#close()
    await this.#hasExited
  }

  /** Takes in what it has printed, and ends it if it is done. Returns whether anything has happened. */
  look(): boolean {
    if (!this.isRunning) return false
    const before = this.#stores[0].stored().length
    this.#looks++
    const hasMoved = this.child.pump()
    this.#tellCursor(before)
    if (this.#stores.some(({ dropped }) => dropped > 0))
      this.fail(
        `it printed more than maxBytes (${this.plan.maxBytes} bytes), and was killed. Print less, or raise maxBytes.`,
      )
    else if (this.#exit && (this.child.isDrained() || now() - this.#exit.at >= GRACE_MS))
      this.#end(this.#exit.ending)
    return hasMoved
  }

  fail(cause: string): void {
    if (!this.isRunning) return
    this.kill()
    this.#end(this.error(cause))
  }

  /** An error that names the command, and shows what it has printed so far. */
  error(cause: string): GoldenError {
    return new GoldenError([`$ ${this.plan.line}: ${cause}`, ...this.excerpts()].join('\n'))
  }

  excerpts(): string[] {
    // Only the end of a flood is worth drawing.
    const shown = this.printed[0].length < 1e6 ? this.shown(false) : this.printed
    return shown.flatMap((bytes, stream) =>
      bytes.length > 0 ? `${stream ? '  On stderr:\n' : ''}${excerpt(bytes)}` : [],
    )
  }

  /** Some programs ask the terminal where its cursor is, and wait for the answer. */
  #tellCursor(from: number): void {
    if (!this.plan.size || !this.printed[0].includes('\x1b[6n', Math.max(0, from - 3))) return
    const { row, column } = cursorOf(this.terminal as TerminalLog)
    this.child.write(Buffer.from(`\x1b[${row + 1};${column + 1}R`))
  }

  #watch(quietLooks: number): void {
    const next = (): void => {
      const hasMoved = this.look()
      if (this.isRunning) this.#watch(hasMoved ? 0 : quietLooks + 1)
    }
    if (quietLooks === 0) setImmediate(next)
    else setTimeout(next, Math.min(Math.ceil(quietLooks / 8), MAX_PAUSE_MS))
  }

  #end(outcome: Ending | GoldenError): void {
    this.#outcome = outcome
    clearTimeout(this.#timer)
    // A group that has ended is forgotten here, before its number can be given to another.
    if (this.child.pid !== undefined) isGroupAlive(this.child.pid)
    // Children that live on keep their pipes until the test ends, so that a write does not kill them.
    if (this.child.isDrained() || this.plan.size || outcome instanceof GoldenError) this.#close()
    this.#settle(outcome)
  }
}
