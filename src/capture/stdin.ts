import { GoldenError } from '../support/errors.js'
import { type Method, patchMethod, patchProperty, sharedPatches, type Undo } from '../support/monkey-patch.js'
import { processWide } from '../support/process-wide.js'
import { claim, type Owner } from './owner.js'

const fs = process.getBuiltinModule('node:fs')
const { Readable } = process.getBuiltinModule('node:stream')

/** Holds what the test fed it, and ends when that has been read. */
class FedStream extends Readable {
  readonly fd = 0
  readonly isTTY = false
  readonly waiting: Uint8Array[] = []
  fed = false
  exhausted = false

  // These throw rather than emit 'error': a reader that listens only for 'data' and 'end' would still hang.
  override read(size?: number): unknown {
    if (size !== 0) this.#requireFed()
    return super.read(size)
  }

  override resume(): this {
    this.#requireFed()
    return super.resume()
  }

  override on(event: string | symbol, listener: (...args: never[]) => void): this {
    if (event === 'readable' || event === 'data') this.#requireFed()
    return super.on(event, listener as () => void)
  }

  override _read(): void {
    this.push(this.takeAll())
    this.push(null)
  }

  takeAll(): Buffer {
    this.#requireFed()
    this.exhausted = true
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
    if (this.fed) return
    throw new GoldenError(
      'The test read stdin, but nothing was fed to it. Call stdin(text) on the capture fixture first; ' +
        "stdin('') gives an empty input.",
    )
  }
}

export class Input {
  stream = new FedStream()

  /** Adds to input that nobody has begun to read, or else starts a new one. Returns all that is waiting. */
  feed(bytes: Uint8Array): Uint8Array {
    if (this.stream.exhausted) this.stream = new FedStream()
    this.stream.fed = true
    this.stream.waiting.push(bytes)
    return Buffer.concat(this.stream.waiting)
  }
}

const inputs = processWide('inputs', () => new Map<Owner, () => Input | undefined>())

function currentStream(): FedStream | undefined {
  for (const [owner, input] of inputs) if (claim(owner) === 'mine') return input()?.stream
  return undefined
}

const forwarded = [
  ...['on', 'once', 'addListener', 'prependListener', 'off', 'removeListener', 'removeAllListeners'],
  ...['read', 'resume', 'pause', 'isPaused', 'pipe', 'unpipe', 'setEncoding', 'iterator'],
  Symbol.asyncIterator,
]

const usePatches = sharedPatches('stdin', () => {
  const real = process.stdin
  return [
    patchProperty(process, 'stdin', { get: () => currentStream() ?? real }),
    // `import { stdin } from 'node:process'` holds the real stream for good.
    ...forwarded.map((key) =>
      patchMethod(real, key, (original, self, args) => {
        const stream = currentStream()
        return stream ? (Reflect.get(stream, key) as Method).apply(stream, args) : original.apply(self, args)
      }),
    ),
    patchMethod(fs, 'readFileSync', (original, self, args) => {
      const [file, options] = args as Parameters<typeof fs.readFileSync>
      const bytes = file === 0 || file === '/dev/stdin' ? currentStream()?.takeAll() : undefined
      if (!bytes) return original.apply(self, args)
      const encoding = typeof options === 'string' ? options : options?.encoding
      return encoding ? bytes.toString(encoding) : bytes
    }),
  ]
})

/** Gives `owner` a stdin of its own, whenever `input` returns one. */
export function interceptStdin(owner: Owner, input: () => Input | undefined): Undo {
  const release = usePatches()
  inputs.set(owner, input)
  return () => {
    inputs.delete(owner)
    release()
  }
}
