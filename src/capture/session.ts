import { DEFAULT_MAX_BYTES } from '../store/files.js'
import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { quote } from '../support/safe-text.js'
import { ByteStore } from './byte-store.js'
import { Dialogue } from './dialogue.js'
import { excerpt } from './excerpt.js'
import { claim, type Owner, unattributable } from './owner.js'
import { Redirect } from './redirect.js'
import { Spool } from './spool.js'
import { Input, interceptStdin } from './stdin.js'
import { interceptStreams, passOn, type Sink, type StreamName, streamNames, streamTitles } from './streams.js'

export type CaptureMode = 'sys' | 'fd'

export interface SessionOptions {
  readonly tee?: boolean | undefined
  readonly maxBytes?: number | undefined
}

interface Captured {
  store: ByteStore
  spool?: Spool | undefined
  /** Why the store cannot be trusted to be this test's whole output. */
  refusal?: GoldenError | undefined
  reported?: boolean
  /** How much of it the test has read through the capture fixture. */
  read?: number
}

/** Vitest keeps a test's fixtures until the file ends, so larger output is let go when the test does. */
const keptAfterEnd = 1 << 20

/** All capture for one attempt at one test. Each fixture asks it for the streams that it needs. */
export class Session implements Sink {
  readonly #streams: Partial<Record<StreamName, Captured>> = {}
  readonly #undos: Undo[]
  readonly #maxBytes: number
  #tee: boolean
  #redirect: Redirect | undefined
  #input: Input | undefined
  #pauses = 0
  #dialogue: Dialogue | undefined

  constructor(
    private readonly owner: Owner,
    { tee = false, maxBytes = DEFAULT_MAX_BYTES }: SessionOptions,
  ) {
    this.#tee = tee || !['', '0', 'false'].includes(process.env.VITEST_GOLDEN_TEE ?? '')
    this.#maxBytes = maxBytes
    this.#undos = [interceptStreams(this)]
  }

  start(name: StreamName, mode: CaptureMode): void {
    const title = streamTitles[name]
    this.#streams[name] ??= { store: new ByteStore(title, this.#maxBytes) }
    const captured = this.#streams[name]
    if (mode === 'sys' || captured.spool) return
    this.#redirect ??= new Redirect(this.owner)
    captured.spool = new Spool(title)
    this.#redirect.move(name === 'out' ? 1 : 2, captured.spool.fd)
  }

  startStdin(): void {
    if (!this.#input)
      this.#undos.push(interceptStdin(this.owner, () => (this.#pauses ? undefined : this.#input)))
    this.#input ??= new Input()
    if (!this.#input.stream.fed) this.#redirect?.input()
  }

  feed(bytes: Buffer): void {
    if (this.#redirect?.inputWasRead()) this.#input = new Input()
    const stream = (this.#input as Input).renew()
    stream.feed(bytes)
    this.#redirect?.input(Buffer.concat(stream.waiting))
  }

  get dialogue(): Dialogue {
    this.#dialogue ??= new Dialogue(this.owner, {
      printed: () => streamNames.map((name) => this.bytes(name)),
      stdin: () => (this.#input as Input).renew(),
    })
    return this.#dialogue
  }

  /** Set under `tty`. */
  get size(): Dialogue['size'] {
    return this.#dialogue?.size
  }

  review(): void {
    this.#dialogue?.review()
  }

  tee(): void {
    this.#drainAll()
    this.#tee = true
  }

  /** Lets output through until the undo. */
  pause(): Undo {
    this.#drainAll()
    const redirect = this.#redirect
    this.#pauses++
    redirect?.suspend()
    return () => {
      redirect?.flush()
      redirect?.resume()
      this.#pauses--
    }
  }

  wants(name: StreamName): boolean {
    return name in this.#streams && this.#pauses === 0 && claim(this.owner) === 'mine'
  }

  take(name: StreamName, chunk: string | Uint8Array, encoding: BufferEncoding | undefined): boolean {
    const captured = this.#streams[name]
    if (!captured || this.#pauses > 0) return false
    const verdict = claim(this.owner)
    if (verdict === 'unknown' && chunk.length > 0) {
      captured.refusal ??= unattributable('output', quote(Buffer.from(chunk.slice(0, 200)).toString()))
    }
    if (verdict !== 'mine') return false
    // What reached the descriptor earlier goes first.
    this.#drain(name)
    captured.store.append(chunk, encoding)
    return !this.#tee
  }

  aside<Result>(write: () => Result): Result {
    this.#redirect?.suspend()
    try {
      return write()
    } finally {
      this.#redirect?.resume()
    }
  }

  /** Everything that the stream has captured. */
  bytes(name: StreamName): Buffer {
    this.#drainAll()
    const captured = this.#streams[name] as Captured
    const refusal = captured.refusal ?? captured.spool?.damage()
    // A new error, so that its stack leads to the read.
    if (refusal) throw new GoldenError(refusal.message)
    return captured.store.whole()
  }

  markRead(name: StreamName, length: number): void {
    const captured = this.#streams[name] as Captured
    captured.read = Math.max(captured.read ?? 0, length)
  }

  readLength(name: StreamName): number {
    return this.#streams[name]?.read ?? 0
  }

  /** The stream is already in a failure message, and need not be shown again. */
  markReported(name: StreamName): void {
    ;(this.#streams[name] as Captured).reported = true
  }

  /** What a failed test shows. */
  report(): string[] {
    this.#drainAll()
    const streams = streamNames.flatMap((name) => {
      const captured = this.#streams[name]
      if (!captured || captured.reported) return []
      const { store } = captured
      if (store.stored().length + store.dropped === 0) return []
      return `Captured ${streamTitles[name]}:\n${excerpt(this.size ? this.dialogue.shown(store.stored()) : store.stored(), store.dropped)}`
    })
    const [what, stdin] = [this.#dialogue?.waitingFor, this.#input?.stream]
    const wait = what ? `answer() was waiting for ${what}.` : stdin?.starvation
    return wait ? [wait, ...streams] : streams
  }

  stop(): void {
    try {
      this.#drainAll()
    } finally {
      this.#dialogue?.stop()
      undoAll(this.#undos)
      this.#redirect?.restore()
      this.#redirect = undefined
      for (const captured of Object.values(this.#streams)) release(captured)
    }
  }

  #drainAll(): void {
    this.#redirect?.flush()
    for (const name of streamNames) this.#drain(name)
  }

  #drain(name: StreamName): void {
    const captured = this.#streams[name]
    if (!captured?.spool) return
    const echo = (bytes: Uint8Array): unknown => passOn(() => process[streamTitles[name]].write(bytes))
    captured.spool.drain(captured.store, this.#tee ? echo : undefined)
  }
}

function release(captured: Captured): void {
  captured.refusal ??= captured.spool?.damage()
  captured.spool?.close()
  captured.spool = undefined
  if (captured.store.stored().length <= keptAfterEnd) return
  captured.store = new ByteStore('', 0)
  captured.refusal = new GoldenError(
    'Large output is not kept after its test has ended. Read it inside the test.',
  )
}
