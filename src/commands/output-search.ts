// Looks for a text in what a command prints, as that comes in. Each part is looked at only a few times.
import { completeUtf8Length } from '../capture/byte-store.js'

const { stripVTControlCharacters } = process.getBuiltinModule('node:util')

/** How much of what has been searched in vain is kept, for a match that goes on in later output. */
const KEPT = 1 << 16
/** An escape sequence or a CRLF whose end has not come yet. */
const UNFINISHED = /(?:\x1b(?:\[[\d;:?]*|\][^\x07\x1b\n]{0,2000}\x1b?)?|\r)$/

export interface Found {
  readonly match: RegExpExecArray
  /** Whether it reaches the end of the output so far, so that more of it may be on its way. */
  readonly touchesEnd: boolean
  /** Later searches start after it. */
  accept(): void
}

/** One stream, without its colour, from the end of the last thing found. */
export class OutputSearch {
  #text = ''
  #bytesRead = 0

  /** `printed` is all that the stream has had. */
  find(printed: Buffer, wanted: RegExp): Found | undefined {
    const fresh = printed.subarray(this.#bytesRead)
    const decoded = fresh.toString('utf8', 0, completeUtf8Length(fresh))
    const held = UNFINISHED.exec(decoded.slice(-2100))?.[0] ?? ''
    this.#bytesRead += completeUtf8Length(fresh) - Buffer.byteLength(held)
    this.#text += stripVTControlCharacters(decoded.slice(0, decoded.length - held.length)).replaceAll(
      '\r\n',
      '\n',
    )

    const text = this.#text
    const match = wanted.exec(text)
    if (!match) return undefined
    const end = match.index + match[0].length
    const accept = (): void => {
      this.#text = this.#text.slice(end)
    }
    return { match, touchesEnd: end === text.length, accept }
  }

  /** After a search in vain. */
  forgetOldText(): void {
    if (this.#text.length > 2 * KEPT) this.#text = this.#text.slice(-KEPT)
  }

  /** The next search starts after all that has been printed. */
  skipTo(printed: Buffer): void {
    this.#text = ''
    this.#bytesRead = printed.length
  }
}
