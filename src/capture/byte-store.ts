import { GoldenError } from '../support/errors.js'

/** The bytes captured from one stream. They are only appended to, so a buffer given out stays valid. */
export class ByteStore {
  #buffer = Buffer.alloc(0)
  #length = 0
  #dropped = 0

  constructor(
    private readonly name: string,
    private readonly maxBytes: number,
  ) {}

  /** How many bytes came after the store was full. */
  get dropped(): number {
    return this.#dropped
  }

  get room(): number {
    return this.maxBytes - this.#length
  }

  append(chunk: string | Uint8Array, encoding?: BufferEncoding): void {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk
    const kept = Math.min(bytes.length, this.room)
    const length = this.#length + kept
    if (length > this.#buffer.length) {
      const grown = Buffer.allocUnsafe(
        Math.min(Math.max(length, this.#buffer.length * 2, 2048), this.maxBytes),
      )
      this.#buffer.copy(grown, 0, 0, this.#length)
      this.#buffer = grown
    }
    this.#buffer.set(kept === bytes.length ? bytes : bytes.subarray(0, kept), this.#length)
    this.#length = length
    this.drop(bytes.length - kept)
  }

  drop(count: number): void {
    this.#dropped += count
  }

  /** The bytes that fitted in the store, which may not be all that were written. */
  stored(): Buffer {
    return this.#buffer.subarray(0, this.#length)
  }

  /** All the bytes. Throws if some were dropped, as a check of part of the output could pass falsely. */
  whole(): Buffer {
    if (this.#dropped === 0) return this.stored()
    throw new GoldenError(
      `The test wrote ${this.#length + this.#dropped} bytes to ${this.name}, and capture keeps at most ` +
        `${this.maxBytes}. Print less, or raise the option maxBytes.`,
    )
  }
}

/** The length of `bytes` without a last UTF-8 character whose remaining bytes are still to come. */
export function completeUtf8Length(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back] as number
    if ((byte & 0xc0) === 0x80) continue
    return characterSize(byte) > back ? bytes.length - back : bytes.length
  }
  return bytes.length
}

function characterSize(firstByte: number): number {
  if (firstByte < 0xc2 || firstByte > 0xf4) return 1
  if (firstByte < 0xe0) return 2
  return firstByte < 0xf0 ? 3 : 4
}
