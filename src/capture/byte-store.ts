/** The bytes captured from one stream. They are only appended to, so a buffer given out stays valid. */
export class ByteStore {
  /** How many bytes came after the store was full. */
  dropped = 0
  #buffer = Buffer.alloc(0)
  #length = 0

  constructor(private readonly maxBytes: number) {}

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
    this.dropped += bytes.length - kept
  }

  /** The bytes that fitted in the store, which may not be all that were written. */
  stored(): Buffer {
    return this.#buffer.subarray(0, this.#length)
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
