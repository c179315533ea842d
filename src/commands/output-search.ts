// Looks for a text in what a command prints, as that comes in. Each part is looked at only a few times.
import { completeUtf8Length } from '../capture/byte-store.js'
import type { Arrival, RunningCommand } from './running-command.js'

const { stripVTControlCharacters } = process.getBuiltinModule('node:util')

/** How much of what has been searched in vain is kept, for a match that goes on in later output. */
const KEPT = 1 << 16
/** An escape sequence or a CRLF whose end has not come yet. */
const UNFINISHED = /(?:\x1b(?:\[[\d;:?]*|\][^\x07\x1b\n]{0,2000}\x1b?)?|\r)$/

export interface Found {
  readonly match: RegExpExecArray
  /** Whether it reaches the end of the output so far, so that more of it may be on its way. */
  readonly touchesEnd: boolean
  /** Later searches start after it, on both streams. */
  accept(): void
}

export function withoutEscapes(text: string): string {
  return stripVTControlCharacters(text).replaceAll('\r\n', '\n')
}

export class OutputSearch {
  readonly #streams = [new StreamText(), new StreamText()] as const

  constructor(private readonly command: RunningCommand) {}

  /** The first match to have come. `wanted` has the flag `g`. */
  find(wanted: RegExp): Found | undefined {
    this.#catchUp()
    const [first] = this.#streams
      .flatMap((stream) => {
        wanted.lastIndex = stream.from
        const match = wanted.exec(stream.text)
        return match ? { stream, match, look: stream.lookAt(match.index) } : []
      })
      .sort((a, b) => a.look - b.look)
    if (!first) return undefined
    const { stream, match, look } = first
    const end = match.index + match[0].length
    const accept = (): void => {
      stream.from = end
      // Two pipes are read one after the other, so their order is sure only with a whole look in between.
      for (const one of this.#streams) one.skipThrough(look - 2)
    }
    return { match, touchesEnd: end === stream.text.length, accept }
  }

  /** After a search in vain. */
  forgetOldText(): void {
    for (const stream of this.#streams) stream.keepEnd()
  }

  /** The next search starts after all that has been printed. */
  skipAll(): void {
    this.#catchUp()
    for (const stream of this.#streams) stream.from = stream.text.length
  }

  #catchUp(): void {
    const { arrivals, printed } = this.command
    for (const arrival of arrivals.splice(0))
      this.#streams[arrival.stream].add(printed[arrival.stream], arrival)
  }
}

/** The latest part of one stream, without its colour. */
class StreamText {
  text = ''
  /** Where the next search starts. What lies before is still there for `^` and `\b` to see. */
  from = 0
  #bytesRead = 0
  /** Where in `text` each arrival ends. */
  #ends: { readonly end: number; readonly look: number }[] = []

  add(printed: Buffer, { length, look }: Arrival): void {
    const fresh = printed.subarray(this.#bytesRead, length)
    const decoded = fresh.toString('utf8', 0, completeUtf8Length(fresh))
    const held = UNFINISHED.exec(decoded.slice(-2100))?.[0] ?? ''
    this.#bytesRead += completeUtf8Length(fresh) - Buffer.byteLength(held)
    this.text += withoutEscapes(decoded.slice(0, decoded.length - held.length))
    this.#ends.push({ end: this.text.length, look })
  }

  lookAt(index: number): number {
    return this.#ends.find(({ end }) => end > index)?.look ?? 0
  }

  skipThrough(look: number): void {
    this.from = Math.max(this.from, this.#ends.findLast((one) => one.look <= look)?.end ?? 0)
  }

  keepEnd(): void {
    const cut = this.text.length - KEPT
    if (cut < KEPT) return
    this.text = this.text.slice(cut)
    this.from = Math.max(1, this.from - cut)
    this.#ends = this.#ends.flatMap(({ end, look }) => (end > cut ? { end: end - cut, look } : []))
  }
}
