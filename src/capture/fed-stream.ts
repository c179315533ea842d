// The stdin of one test.
import type { Interface } from 'node:readline'
import { GoldenError } from '../support/errors.js'
import { findSymbol } from '../support/monkey-patch.js'
import { setImmediate } from '../support/real-node.js'

const { Readable } = process.getBuiltinModule('node:stream')

const UNFED =
  "The test read stdin, but nothing was fed to it. Call stdin(text) on the capture fixture first, or tty() and answer(); stdin('') gives an empty input."

/**
 * Holds what the test fed it, and ends when that has been read, unless it is `open`. Readline drops a line that
 * comes when nobody has asked, so it gets each line only when it wants one.
 */
export class FedStream extends Readable {
  readonly fd = 0
  declare isTTY: boolean
  isRaw = false
  readonly waiting: Buffer[] = []
  fed = false
  /** A person may still type. */
  open = false
  exhausted = false
  readonly #readlines = new Set<Interface>()
  #scheduled = false

  static {
    // What a test sets is then its own property.
    FedStream.prototype.isTTY = false
    // Programs ask for this method to tell a terminal.
    Object.defineProperty(FedStream.prototype, 'setRawMode', {
      get(this: FedStream): unknown {
        return this.isTTY
          ? (isRaw: unknown): FedStream => Object.assign(this, { isRaw: Boolean(isRaw) })
          : undefined
      },
      set(this: FedStream, value: unknown): void {
        Object.defineProperty(this, 'setRawMode', { value, configurable: true, writable: true })
      },
    })
  }

  /** Whether something would take a key now. */
  get isRead(): boolean {
    if (this.listenerCount('readable') > 0) return true
    if (!this.readableFlowing || this.listenerCount('data') === 0) return false
    // Each readline listens once itself, and a terminal's by way of keypress.
    const own = [...this.#readlines].filter(({ terminal }) => terminal).length
    const others =
      this.listenerCount('keypress') > own || this.listenerCount('data') > Math.max(1, this.#readlines.size)
    return (
      this.#readlines.size === 0 ||
      others ||
      [...this.#readlines].some((one) => isAsking(one) || one.listenerCount('line') > 0)
    )
  }

  /** Also true of a prompt that has begun, and is not listening yet. */
  get isInUse(): boolean {
    return this.isRead || (this.#readlines.size > 0 && this.readableFlowing === true)
  }

  /** For a test that has failed, perhaps for want of input. */
  get starvation(): string | undefined {
    if (!this.isInUse) return undefined
    if (this.open) return 'Something was still reading stdin. If it is a prompt, answer() it.'
    return this.fed ? undefined : UNFED
  }

  feed(bytes: Buffer): void {
    this.fed = true
    this.waiting.push(bytes)
    this.#wake()
  }

  /** Undefined ends the input. */
  type(key: string | undefined): void {
    this.exhausted ||= key === undefined
    this.push(key ?? null)
  }

  /** Called when a readline starts to read from it, and at each of its questions. */
  serve(readline: Interface): void {
    if (!this.#readlines.has(readline)) {
      this.#readlines.add(readline)
      readline.once('close', () => this.#readlines.delete(readline)).on('newListener', () => this.#wake())
    }
    this.#wake()
  }

  // A listener may only be waiting for Ctrl-C, but these two need input. They throw, as an 'error' could go unheard.
  override read(size?: number): unknown {
    if (size !== 0 && !this.readableFlowing) this.#requireFed()
    if (this.#readlines.size > 0) this.#wake()
    else if (size !== 0 || this.listenerCount('readable') > 0) this.#giveAll()
    return super.read(size)
  }

  override on(event: string | symbol, listener: (...args: never[]) => void): this {
    if (event === 'readable') this.#requireFed()
    if (event === 'keypress') this.#wake()
    return super.on(event, listener as () => void)
  }

  override _read(): void {}

  takeAll(): Buffer {
    if (!this.fed) throw new GoldenError(UNFED)
    this.exhausted = !this.open
    return Buffer.concat(this.waiting.splice(0))
  }

  // The real stdin is a socket, and programs call these to let the process exit.
  ref(): this {
    return this
  }

  unref(): this {
    return this
  }

  #requireFed(): void {
    if (!this.fed && !this.open) throw new GoldenError(UNFED)
  }

  #giveAll(): void {
    if (!this.fed || this.exhausted) return
    const bytes = this.takeAll()
    const ends = this.exhausted
    if (bytes.length > 0) this.push(bytes)
    if (ends) this.push(null)
  }

  #wake(): void {
    if (this.#scheduled || !this.fed) return
    this.#scheduled = true
    setImmediate(() => {
      this.#scheduled = false
      if (!this.exhausted) this.#giveNext()
    })
  }

  #giveNext(): void {
    const readlines = [...this.#readlines]
    const [next] = this.waiting
    const takesAll = readlines.every(
      (one) => !one.terminal && !isAsking(one) && one.listenerCount('line') > 0,
    )
    // One listener is readline's own, and one is ours.
    const awaitsEnd = !next && readlines.some((one) => !one.terminal && one.listenerCount('close') > 2)
    if (!this.isRead && !awaitsEnd) return
    if (takesAll || !next) {
      this.#giveAll()
      return
    }
    const length = /^[^\r\n]*(?:\r\n?|\n)?/.exec(next.toString('latin1', 0, 65536))?.[0].length ?? 0
    this.waiting.splice(0, 1, ...(length < next.length ? [next.subarray(length)] : []))
    this.#wake()
    this.push(next.subarray(0, length))
  }
}

function isAsking(readline: Interface): boolean {
  return Boolean(Reflect.get(readline, findSymbol(readline, '_questionCallback') ?? ''))
}
