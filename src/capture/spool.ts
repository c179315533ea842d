// Descriptors are redirected to a file, not a pipe: a full pipe would block the very thread that has to empty
// it.

import { GoldenError } from '../support/errors.js'
import { closeSync, fstatSync, openSync, readSync, unlinkSync, writeSync } from '../support/real-fs.js'
import { tmpdir, uniqueName } from '../support/real-node.js'

/** Opens a temporary file once for each flag, then deletes it, so that not even a crash leaves it behind. */
export function openDeletedFile(...flags: ('a+' | 'r')[]): number[] {
  const path = `${tmpdir()}/vitest-golden-${uniqueName()}`
  const opened = flags.map((flag) => openSync(path, flag, 0o600))
  unlinkSync(path)
  return opened
}

/** The file starts with these bytes. If they are ever gone, something has truncated it. */
const header = Buffer.from('\0vitest-golden\0')

/** A temporary file that collects what is written to a descriptor. */
export class Spool {
  readonly fd = openDeletedFile('a+')[0] as number
  #offset = header.length

  constructor(private readonly title: string) {
    writeSync(this.fd, header)
  }

  /** Passes on the bytes written since the last call, up to `limit`. Returns how many more there were. */
  drain(take: (bytes: Buffer) => void, limit = Number.POSITIVE_INFINITY): number {
    const { size } = fstatSync(this.fd)
    const end = Math.min(size, this.#offset + limit)
    while (this.#offset < end) {
      const chunk = Buffer.allocUnsafe(Math.min(end - this.#offset, 1 << 20))
      const count = readSync(this.fd, chunk, 0, chunk.length, this.#offset)
      if (count === 0) break
      this.#offset += count
      take(chunk.subarray(0, count))
    }
    const skipped = Math.max(0, size - this.#offset)
    this.#offset += skipped
    return skipped
  }

  /** Gives the error to throw if the file was truncated, which loses output. */
  damage(): GoldenError | undefined {
    const start = Buffer.alloc(header.length)
    readSync(this.fd, start, 0, start.length, 0)
    if (start.equals(header)) return undefined
    return new GoldenError(
      `Something reopened /dev/${this.title} and truncated it, which erased captured output. ` +
        `Append instead (\`>> /dev/${this.title}\`), or write to the descriptor (\`>&1\`, \`>&2\`).`,
    )
  }

  close(): void {
    closeSync(this.fd)
  }
}
