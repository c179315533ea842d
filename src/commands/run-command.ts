// One command, with no shell, from its start to its end.
import type { ChildProcess } from 'node:child_process'
import { ByteStore } from '../capture/byte-store.js'
import { excerpt } from '../capture/excerpt.js'
import { Spool } from '../capture/spool.js'
import { GoldenError, messageOf, orUndefined } from '../support/errors.js'
import { statSync } from '../support/real-fs.js'
import { clearInterval, clearTimeout, now, setInterval, setTimeout } from '../support/real-node.js'
import { quote } from '../support/safe-text.js'
import type { Environment } from './environment.js'
import { endTree, HAS_GROUPS, isGroupAlive, startWatched } from './process-tree.js'

export interface CommandPlan {
  readonly command: string
  readonly args: readonly string[]
  /** How messages name it. */
  readonly line: string
  readonly cwd: string
  readonly env: Environment
  /** The `NAME=value` in `env` that tells the test's processes from all others. */
  readonly mark: string
  readonly input: string | Uint8Array | undefined
  readonly merged: boolean
  readonly timeout: number | undefined
  readonly maxBytes: number
}

export interface FinishedCommand {
  readonly stdout: Buffer
  readonly stderr: Buffer
  readonly exitCode: number | null
  readonly signal: string | null
}

/** How long after the command's own end its children may still print. */
const GRACE_MS = 1000
const POLL_MS = 20

export class RunningCommand {
  readonly finished: Promise<FinishedCommand>
  readonly #stores: readonly [ByteStore, ByteStore]
  readonly #spool: Spool | undefined
  readonly #child: ChildProcess
  #settle: ((outcome: FinishedCommand | GoldenError) => void) | undefined

  constructor(private readonly plan: CommandPlan) {
    const { command, args, cwd, env, mark, input, merged, timeout, maxBytes } = plan
    if (!orUndefined(() => statSync(cwd))?.isDirectory())
      throw this.#error(`its cwd ${quote(cwd)} is no directory. Make it first.`)
    this.#stores = [new ByteStore('stdout', maxBytes), new ByteStore('stderr', maxBytes)]
    // Two pipes would lose the order of the streams, and Node cannot give a child one pipe twice.
    this.#spool = merged ? new Spool('stdout') : undefined
    const output = this.#spool?.fd ?? 'pipe'
    try {
      const stdio = [input === undefined ? 'ignore' : 'pipe', output, output] as ['pipe', 'pipe', 'pipe']
      this.#child = startWatched(mark, command, args, { cwd, env, stdio })
    } catch (error) {
      this.#spool?.close()
      throw this.#error(`it could not be started (${messageOf(error)}).`)
    }
    // A command need not read its input.
    this.#child.stdin?.on('error', () => {}).end(input)

    const tooSlow = `it did not end within ${timeout} ms, and was killed. Raise its timeout, or give it the input that it waits for.`
    const timer = timeout === undefined ? undefined : setTimeout(() => this.#fail(tooSlow), timeout)
    const poll = this.#watch(() => clearTimeout(timer))
    this.finished = new Promise((resolve, reject) => {
      this.#settle = (outcome) => {
        this.#settle = undefined
        clearTimeout(timer)
        clearInterval(poll)
        this.#spool?.close()
        if (outcome instanceof GoldenError) reject(outcome)
        else resolve(outcome)
      }
    })
  }

  get running(): boolean {
    return this.#settle !== undefined
  }

  /** For a failure: the command, and what it has printed so far. */
  describe(): string {
    const printed = this.#stores
      .filter((store) => store.stored().length > 0)
      .map((store) => excerpt(store.stored()))
    return [`$ ${this.plan.line}`, ...printed].join('\n')
  }

  /** Ends it, and whatever it has left running. */
  stop(): void {
    this.#fail('it was still running when the test ended, and was killed. Await it.')
    if (HAS_GROUPS && this.#child.pid !== undefined) endTree(this.#child.pid)
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream?.destroy()
  }

  #watch(onExit: () => void): NodeJS.Timeout {
    const child = this.#child
    let exitedAt: number | undefined
    let closed = false
    const look = (): void => {
      if (!this.running) return
      this.#spool?.drain(this.#stores[0])
      if (this.#stores.some(({ dropped }) => dropped > 0)) {
        this.#fail(
          `it printed more than maxBytes (${this.plan.maxBytes} bytes), and was killed. Print less, or raise maxBytes.`,
        )
      } else if (exitedAt !== undefined) {
        const childrenRun = isGroupAlive(child.pid as number)
        if ((closed && !(this.#spool && childrenRun)) || now() - exitedAt >= GRACE_MS) this.#finish()
      }
    }
    ;[child.stdout, child.stderr].forEach((stream, at) => {
      stream?.on('data', (chunk: Buffer) => {
        if (this.running) this.#stores[at]?.append(chunk)
        if (this.#stores[at]?.dropped) look()
      })
    })
    child.on('error', (error: NodeJS.ErrnoException) => {
      const hint = /\s/.test(this.plan.command)
        ? 'There is no shell: pass the arguments as a list.'
        : "It is looked for in the project's node_modules/.bin and on PATH, or from cwd if it has a slash."
      this.#fail(
        error.code === 'ENOENT'
          ? `the command ${quote(this.plan.command)} was not found. ${hint}`
          : `it could not be started (${error.message}). Check that it is executable.`,
      )
    })
    child.on('exit', () => {
      exitedAt = now()
      onExit()
    })
    child.on('close', () => {
      closed = true
      look()
    })
    return setInterval(look, POLL_MS)
  }

  #finish(): void {
    const damage = this.#spool?.damage()
    const [stdout, stderr] = this.#stores.map((store) => store.stored()) as [Buffer, Buffer]
    this.#settle?.(
      damage
        ? this.#error(damage.message)
        : { stdout, stderr, exitCode: this.#child.exitCode, signal: this.#child.signalCode },
    )
  }

  #fail(cause: string): void {
    if (!this.running) return
    if (this.#child.pid !== undefined) endTree(this.#child.pid)
    this.#settle?.(this.#error([cause, ...this.describe().split('\n').slice(1)].join('\n')))
  }

  #error(cause: string): GoldenError {
    return new GoldenError(`$ ${this.plan.line}: ${cause}`)
  }
}
