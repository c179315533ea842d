// A source file on disk, as the place of its inline goldens.
import { isUtf8 } from 'node:buffer'
import { existsSync, statSync } from '../../support/real-fs.js'
import { now, threadStart } from '../../support/real-node.js'
import { writeAtomically } from '../atomic-write.js'
import { readIfExists } from '../files.js'
import type { GoldenStore } from '../golden-store.js'
import { BUILT, CHANGED, cannotRecord, type LiteralAddress, linesAbove } from './find-literal.js'
import { goldenIn } from './literal-text.js'
import { type Change, rewrite } from './rewrite.js'
import { type Call, callsIn, type SourceCalls, slotOf } from './source-calls.js'

const ENDS_IN_MAP = /\n\/\/[#@] sourceMappingURL=\S+\s*$/

/** For a module that keeps no copy of its source. Undefined if the file may have changed since it was loaded. */
export function sourceAsLoaded(path: string, file: string): string | undefined {
  const source = String(readIfExists(path, file) ?? '')
  const changed = statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0
  // A time in the future is that of another machine's clock, and says nothing.
  return changed > threadStart() && changed < now() + 1000 ? undefined : source
}

export class SourceFile {
  readonly #bytes: Buffer | undefined
  readonly #source: string
  readonly #isUtf8: boolean
  readonly #isBuild: boolean
  readonly #changes = new Map<number, Change>()
  #calls: SourceCalls | undefined

  /** `file` is how errors name it. */
  constructor(
    readonly path: string,
    readonly file: string,
  ) {
    this.#bytes = readIfExists(path, file)
    this.#source = this.#bytes?.toString() ?? ''
    this.#isUtf8 = !this.#bytes || isUtf8(this.#bytes)
    this.#isBuild = ENDS_IN_MAP.test(this.#source) || existsSync(`${path}.map`)
  }

  /** What is written to it reaches the disk with `save`. */
  storeAt(
    address: LiteralAddress,
    line: number | undefined,
  ): Pick<GoldenStore, 'read' | 'write'> & { linesAbove(): number } {
    const refuse = (cause: string): never => {
      throw cannotRecord(cause, { file: this.file, line })
    }
    if (!this.#isUtf8)
      refuse('the file is not UTF-8, and rewriting it would change other bytes. Save it as UTF-8')
    if (this.#isBuild) refuse(BUILT)
    this.#calls ??= callsIn(this.#source, this.file)
    const parsed = this.#calls
    if (parsed.frame !== address.frame)
      refuse(`${CHANGED}. If a Vite plugin changes it, that must return a source map`)
    const call = parsed.calls[address.index] as Call
    return {
      linesAbove: () => linesAbove(call, parsed),
      read: () => {
        const change = this.#changes.get(address.index)
        const text = typeof change === 'string' ? change : call.literal && goldenIn(call.literal.value).text
        return text === undefined ? undefined : Buffer.from(text)
      },
      write: (content) => void this.#changes.set(address.index, Buffer.from(content).toString()),
    }
  }

  /** What `restore` needs to make a call what it was when the file was read. `storeAt` must have found it. */
  codeAt({ index }: LiteralAddress): string {
    return this.#source.slice(...slotOf(this.#calls?.calls[index] as Call))
  }

  restore({ index }: LiteralAddress, code: string): void {
    this.#changes.set(index, { code })
  }

  /** All of its goldens or, with an error, none. */
  save(beforeWriting?: (path: string, content: string) => void): void {
    if (!this.#calls || this.#changes.size === 0) return
    const content = rewrite(this.#calls, this.#changes, this.file)
    beforeWriting?.(this.path, content)
    // Parsing takes long enough for an editor to have saved.
    if (!readIfExists(this.path, this.file)?.equals(this.#bytes as Buffer))
      throw cannotRecord(CHANGED, { file: this.file })
    writeAtomically(this.path, content, this.file)
  }
}
