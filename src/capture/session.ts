import { DEFAULT_MAX_BYTES } from '../store/files.js'
import { GoldenError } from '../support/errors.js'
import { type Undo, undoAll } from '../support/monkey-patch.js'
import { quote } from '../support/safe-text.js'
import { ByteStore } from './byte-store.js'
import { Dialogue } from './dialogue.js'
import { excerpt } from './excerpt.js'
import { ownershipOf, type TestScope, unattributable } from './owner.js'
import { Redirect } from './redirect.js'
import { Spool } from './spool.js'
import { interceptStdin, StdinHolder } from './stdin.js'
import { interceptStreams, passOn, type Sink, type StreamName, streamNames, streamTitles } from './streams.js'

export type CaptureMode = 'sys' | 'fd'

export interface SessionOptions {
  readonly tee?: boolean | undefined
  readonly maxBytes?: number | undefined
}

interface StreamCapture {
  store: ByteStore
  spool?: Spool | undefined
  /** The error that a read throws, when the store may not hold exactly this test's output. */
  readError?: GoldenError | undefined
  reported?: boolean
  /** How many bytes the test has read through the capture fixture. */
  read?: number
}

/** Output larger than this is freed when its test ends, as Vitest keeps fixtures until the file ends. */
const maxBytesKeptAfterTest = 1 << 20

/** Holds all that is captured in one attempt at one test. Each fixture starts the streams that it needs. */
export class Session implements Sink {
  readonly dialogue: Dialogue
  readonly #streams: Partial<Record<StreamName, StreamCapture>> = {}
  readonly #undos: Undo[]
  readonly #maxBytes: number
  #tee: boolean
  #redirect: Redirect | undefined
  #input: StdinHolder | undefined
  #pauses = 0

  constructor(
    private readonly owner: TestScope,
    { tee = false, maxBytes = DEFAULT_MAX_BYTES }: SessionOptions,
  ) {
    this.#tee = tee || !['', '0', 'false'].includes(process.env.VITEST_GOLDEN_TEE ?? '')
    this.#maxBytes = maxBytes
    this.dialogue = new Dialogue(owner, {
      printed: () => streamNames.map((name) => this.bytes(name)),
      stdin: () => (this.#input as StdinHolder).renew(),
    })
    this.#undos = [interceptStreams(this)]
  }

  start(name: StreamName, mode: CaptureMode): void {
    this.#streams[name] ??= { store: new ByteStore(this.#maxBytes) }
    const captured = this.#streams[name]
    if (mode === 'sys' || captured.spool) return
    this.#redirect ??= new Redirect(this.owner)
    captured.spool = new Spool(streamTitles[name])
    this.#redirect.move(name === 'out' ? 1 : 2, captured.spool.fd)
  }

  startStdin(): void {
    if (!this.#input)
      this.#undos.push(interceptStdin(this.owner, () => (this.#pauses ? undefined : this.#input)))
    this.#input ??= new StdinHolder()
    if (!this.#input.stream.fed) this.#redirect?.setInput()
  }

  feed(bytes: Buffer): void {
    if (this.#redirect?.inputWasRead()) this.#input = new StdinHolder()
    const stream = (this.#input as StdinHolder).renew()
    stream.feed(bytes)
    this.#redirect?.setInput(Buffer.concat(stream.unsent))
  }

  /** The terminal's size, once `tty()` has been called. */
  get size(): Dialogue['size'] {
    return this.dialogue.size
  }

  hasCaptured(name: StreamName): boolean {
    this.#drain(name)
    return (this.#streams[name]?.store.stored().length ?? 0) > 0
  }

  review(): void {
    this.dialogue.review()
  }

  tee(): void {
    this.#drainAll()
    this.#tee = true
  }

  /** Lets output through, uncaptured, until the returned function is called. */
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
    return name in this.#streams && this.#pauses === 0 && ownershipOf(this.owner) === 'mine'
  }

  take(name: StreamName, chunk: string | Uint8Array, encoding: BufferEncoding | undefined): boolean {
    const captured = this.#streams[name]
    if (!captured || this.#pauses > 0) return false
    const ownership = ownershipOf(this.owner)
    if (ownership === 'unknown' && chunk.length > 0) {
      captured.readError ??= unattributable('output', quote(Buffer.from(chunk.slice(0, 200)).toString()))
    }
    if (ownership !== 'mine') return false
    // Store what was written to the descriptor first, to keep the output in order.
    this.#drain(name)
    captured.store.append(chunk, encoding)
    return !this.#tee
  }

  withRealDescriptors<Result>(write: () => Result): Result {
    this.#redirect?.suspend()
    try {
      return write()
    } finally {
      this.#redirect?.resume()
    }
  }

  /** All the bytes. Throws if some were lost, as a check of part of the output could pass falsely. */
  bytes(name: StreamName): Buffer {
    this.#drainAll()
    const { store, spool, readError = spool?.damage() } = this.#streams[name] as StreamCapture
    // Throw a new error, so that its stack points to the read.
    if (readError) throw new GoldenError(readError.message)
    if (store.dropped === 0) return store.stored()
    throw new GoldenError(
      `The test wrote ${store.stored().length + store.dropped} bytes to ${streamTitles[name]}, and capture keeps at most ` +
        `${this.#maxBytes}. Print less, or raise the option maxBytes.`,
    )
  }

  markRead(name: StreamName, length: number): void {
    const captured = this.#streams[name] as StreamCapture
    captured.read = Math.max(captured.read ?? 0, length)
  }

  readLength(name: StreamName): number {
    return this.#streams[name]?.read ?? 0
  }

  /** Notes that a failure message already shows this stream, so that `report` leaves it out. */
  markReported(name: StreamName): void {
    ;(this.#streams[name] as StreamCapture).reported = true
  }

  /** Gives the sections to show under a failed test's error: any wait for input, then the captured output. */
  report(): string[] {
    this.#drainAll()
    const streams = streamNames.flatMap((name) => {
      const captured = this.#streams[name]
      if (!captured || captured.reported) return []
      const { store } = captured
      if (store.stored().length + store.dropped === 0) return []
      const bytes = this.size ? this.dialogue.render(store.stored()) : store.stored()
      return `Captured ${streamTitles[name]}:\n${excerpt(bytes, store.dropped)}`
    })
    const { waitingFor } = this.dialogue
    const wait = waitingFor ? `answer() was waiting for ${waitingFor}.` : this.#input?.stream.missingInputHint
    return wait ? [wait, ...streams] : streams
  }

  stop(): void {
    try {
      this.#drainAll()
    } finally {
      this.dialogue.stop()
      undoAll(this.#undos)
      this.#redirect?.restore()
      this.#redirect = undefined
      for (const captured of Object.values(this.#streams)) closeCapture(captured)
    }
  }

  #drainAll(): void {
    this.#redirect?.flush()
    for (const name of streamNames) this.#drain(name)
  }

  #drain(name: StreamName): void {
    const captured = this.#streams[name]
    if (!captured?.spool) return
    const { store, spool } = captured
    const take = (bytes: Buffer): void => {
      store.append(bytes)
      if (this.#tee) passOn(() => process[streamTitles[name]].write(bytes))
    }
    const skipped = spool.drain(take, this.#tee ? undefined : store.room)
    store.dropped += skipped
  }
}

function closeCapture(captured: StreamCapture): void {
  captured.readError ??= captured.spool?.damage()
  captured.spool?.close()
  captured.spool = undefined
  if (captured.store.stored().length <= maxBytesKeptAfterTest) return
  captured.store = new ByteStore(0)
  captured.readError = new GoldenError(
    'Large output is not kept after its test has ended. Read it inside the test.',
  )
}
