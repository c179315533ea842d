// Pipes and terminals are read and written here without blocking, from a timer. A `net.Socket` would lose the end of a
// terminal's output, and in a thread pool Node would close its descriptor a second time when the worker ends.
import { readSync, writeSync } from '../../support/real-fs.js'

const CHUNK = Buffer.allocUnsafe(1 << 16)
/** A program that prints without end must not hold up the test's own timers. */
const MAX_READS = 64

/** Passes on what can be read now. */
export function readAvailable(fd: number, take: (bytes: Buffer) => void): 'nothing' | 'some' | 'ended' {
  for (let reads = 0; reads < MAX_READS; reads++) {
    let count: number
    try {
      count = readSync(fd, CHUNK, 0, CHUNK.length, null)
    } catch (error) {
      // A terminal reports its end as an error.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return 'ended'
      return reads > 0 ? 'some' : 'nothing'
    }
    if (count === 0) return 'ended'
    take(CHUNK.subarray(0, count))
  }
  return 'some'
}

/** Input that waits until the program has room for it. */
export class InputQueue {
  readonly #chunks: Uint8Array[] = []

  get isEmpty(): boolean {
    return this.#chunks.length === 0
  }

  add(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#chunks.push(Buffer.from(bytes))
  }

  /** Returns whether any was written. */
  flush(fd: number): boolean {
    let hasWritten = false
    try {
      for (let [chunk] = this.#chunks; chunk; [chunk] = this.#chunks) {
        const count = writeSync(fd, chunk)
        hasWritten = true
        if (count < chunk.length) this.#chunks[0] = chunk.subarray(count)
        else this.#chunks.shift()
      }
    } catch (error) {
      // A command need not read its input.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') this.#chunks.length = 0
    }
    return hasWritten
  }
}
