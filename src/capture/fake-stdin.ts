import type { Interface } from 'node:readline'
import { GoldenError } from '../support/errors.js'
import { findSymbol } from '../support/monkey-patch.js'
import { setImmediate } from '../support/real-node.js'

const { Readable } = process.getBuiltinModule('node:stream')

const NO_INPUT_MESSAGE =
  "The test read stdin, but nothing was fed to it. Call stdin(text) on the capture fixture first, or tty() and answer(); stdin('') gives an empty input."

/**
 * The stdin of one test. It ends when the fed input has been read, unless it is `open`. Readline drops a line
 * that arrives while no question is asked, so it is given each line only when it wants one.
 */
export class FakeStdin extends Readable {
  readonly fd = 0
  declare isTTY: boolean
  isRaw = false
  readonly unsent: Buffer[] = []
  fed = false
  /** True after `tty()` or `answer()`: more keys may come, so the stream does not end with the fed input. */
  open = false
  exhausted = false
  readonly #readlines = new Set<Interface>()
  #scheduled = false

  static {
    // The default is on the prototype, so that an own `isTTY` shows that it has been set.
    FakeStdin.prototype.isTTY = false
    // Programs detect a terminal by this method, so it exists only while `isTTY` is true.
    Object.defineProperty(FakeStdin.prototype, 'setRawMode', {
      get(this: FakeStdin): unknown {
        return this.isTTY
          ? (isRaw: unknown): FakeStdin => Object.assign(this, { isRaw: Boolean(isRaw) })
          : undefined
      },
      set(this: FakeStdin, value: unknown): void {
        Object.defineProperty(this, 'setRawMode', { value, configurable: true, writable: true })
      },
    })
  }

  /** Whether the program is ready to receive a key now. */
  get hasReader(): boolean {
    if (this.listenerCount('readable') > 0) return true
    if (!this.readableFlowing || this.listenerCount('data') === 0) return false
    // Do not count readline's own listeners: one for 'data' or, on a terminal, one for 'keypress'.
    const own = [...this.#readlines].filter(({ terminal }) => terminal).length
    const others =
      this.listenerCount('keypress') > own || this.listenerCount('data') > Math.max(1, this.#readlines.size)
    return (
      this.#readlines.size === 0 ||
      others ||
      [...this.#readlines].some((one) => isAsking(one) || one.listenerCount('line') > 0)
    )
  }

  /** Like `hasReader`, but also true while a readline is open and has not asked its question yet. */
  get isInUse(): boolean {
    return this.hasReader || (this.#readlines.size > 0 && this.readableFlowing === true)
  }

  /** A note for the error of a failed test, if the program was still waiting for input. */
  get missingInputHint(): string | undefined {
    if (!this.isInUse) return undefined
    if (this.open) return 'Something was still reading stdin. If it is a prompt, answer() it.'
    return this.fed ? undefined : NO_INPUT_MESSAGE
  }

  feed(bytes: Buffer): void {
    this.fed = true
    this.unsent.push(bytes)
    this.#schedulePush()
  }

  /** Sends a key to the program. `undefined` ends the input. */
  type(key: string | undefined): void {
    this.exhausted ||= key === undefined
    this.push(key ?? null)
  }

  /** Called when a readline starts to read from it, and at each of its questions. */
  serve(readline: Interface): void {
    if (!this.#readlines.has(readline)) {
      this.#readlines.add(readline)
      readline.once('close', () => this.#readlines.delete(readline))
      readline.on('newListener', () => this.#schedulePush())
    }
    this.#schedulePush()
  }

  // `read()` and a 'readable' listener need input, whereas a 'data' listener may only wait for Ctrl-C. So
  // only these two fail when nothing was fed. They throw, as nothing may be listening for an 'error' event.
  override read(size?: number): unknown {
    if (size !== 0 && !this.readableFlowing) this.#requireFed()
    if (this.#readlines.size > 0) this.#schedulePush()
    else if (size !== 0 || this.listenerCount('readable') > 0) this.#pushAll()
    return super.read(size)
  }

  override on(event: string | symbol, listener: (...args: never[]) => void): this {
    if (event === 'readable') this.#requireFed()
    if (event === 'keypress') this.#schedulePush()
    return super.on(event, listener as () => void)
  }

  override _read(): void {}

  takeAll(): Buffer {
    if (!this.fed) throw new GoldenError(NO_INPUT_MESSAGE)
    this.exhausted = !this.open
    return Buffer.concat(this.unsent.splice(0))
  }

  // The real stdin is a socket, and programs call these to let the process exit.
  ref(): this {
    return this
  }

  unref(): this {
    return this
  }

  #requireFed(): void {
    if (!this.fed && !this.open) throw new GoldenError(NO_INPUT_MESSAGE)
  }

  #pushAll(): void {
    if (!this.fed || this.exhausted) return
    const bytes = this.takeAll()
    const ends = this.exhausted
    if (bytes.length > 0) this.push(bytes)
    if (ends) this.push(null)
  }

  #schedulePush(): void {
    if (this.#scheduled || !this.fed) return
    this.#scheduled = true
    setImmediate(() => {
      this.#scheduled = false
      if (!this.exhausted) this.#pushNext()
    })
  }

  #pushNext(): void {
    const readlines = [...this.#readlines]
    const [next] = this.unsent
    const takesAll = readlines.every(
      (one) => !one.terminal && !isAsking(one) && one.listenerCount('line') > 0,
    )
    // Two 'close' listeners are always there: readline's own, and the one that `serve` adds.
    const awaitsEnd = !next && readlines.some((one) => !one.terminal && one.listenerCount('close') > 2)
    if (!this.hasReader && !awaitsEnd) return
    if (takesAll || !next) {
      this.#pushAll()
      return
    }
    const length = /^[^\r\n]*(?:\r\n?|\n)?/.exec(next.toString('latin1', 0, 65536))?.[0].length ?? 0
    this.unsent.splice(0, 1, ...(length < next.length ? [next.subarray(length)] : []))
    this.#schedulePush()
    this.push(next.subarray(0, length))
  }
}

function isAsking(readline: Interface): boolean {
  return Boolean(Reflect.get(readline, findSymbol(readline, '_questionCallback') ?? ''))
}
