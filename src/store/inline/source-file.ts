// A source file on disk, as the store of its inline goldens.
import { isUtf8 } from 'node:buffer'
import { GoldenError, orRefusal } from '../../support/errors.js'
import { once } from '../../support/once.js'
import { existsSync, statSync } from '../../support/real-fs.js'
import { now, threadStart } from '../../support/real-node.js'
import { whyNotReplaceable, writeAtomically } from '../atomic-write.js'
import { readIfExists } from '../files.js'
import type { GoldenStore } from '../golden-store.js'
import {
  BUILT,
  CHANGED,
  cannotRecord,
  type LiteralAddress,
  linesAbove,
  parseInlineName,
} from './find-literal.js'
import { goldenIn } from './literal-text.js'
import { rewrite } from './rewrite.js'
import { callsIn, type SourceCall, type SourceCalls } from './source-calls.js'

const ENDS_IN_MAP = /\n\/\/[#@] sourceMappingURL=\S+\s*$/

/**
 * The text of a module that Node has loaded by itself, and so kept no copy of. Undefined if the file was saved after
 * this worker started, as it may then differ from what ran.
 */
export function sourceAsLoaded(path: string, file: string): string | undefined {
  const source = String(readIfExists(path, file) ?? '')
  const changed = statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0
  // A time in the future comes from another machine's clock, and says nothing.
  return changed > threadStart() && changed < now() + 1000 ? undefined : source
}

export class SourceFile {
  readonly text: string
  readonly #bytes: Buffer | undefined
  /** The new goldens, by the index of their call. */
  readonly #changes = new Map<number, string>()
  readonly #calls = once(() => orRefusal(() => callsIn(this.text, this.file)))
  readonly #whyNotWritable = once((): string | undefined => {
    if (this.#bytes && !isUtf8(this.#bytes))
      return 'the file is not UTF-8, and rewriting it would change other bytes. Save it as UTF-8'
    if (ENDS_IN_MAP.test(this.text) || existsSync(`${this.path}.map`)) return BUILT
    return whyNotReplaceable(this.path)
  })

  /** `file` is how errors name it. */
  constructor(
    readonly path: string,
    readonly file: string,
  ) {
    this.#bytes = readIfExists(path, file)
    this.text = this.#bytes?.toString() ?? ''
  }

  /** Throws if the golden at this address cannot be written. A write reaches the disk only with `save`. */
  storeAt({ index, frame }: LiteralAddress, name: string): Omit<GoldenStore, 'remove'> {
    const place = { file: this.file, line: parseInlineName(name)?.line }
    const cause = this.#whyNotWritable()
    if (cause) throw cannotRecord(cause, place)
    const parsed = this.#calls()
    if (parsed instanceof GoldenError) throw parsed
    if (parsed.frame !== frame)
      throw cannotRecord(`${CHANGED}. If a Vite plugin changes it, that must return a source map`, place)
    const call = parsed.calls[index] as SourceCall
    return {
      origin: { name, file: this.file, linesAbove: () => linesAbove(call, parsed) },
      read: () => {
        const text = this.#changes.get(index) ?? (call.literal && goldenIn(call.literal.value).text)
        return text === undefined ? undefined : Buffer.from(text)
      },
      write: (content) => void this.#changes.set(index, Buffer.from(content).toString()),
    }
  }

  /** Writes all of the new goldens, or throws and writes none. */
  save(beforeSaving?: (path: string, content: string) => void): void {
    const content = rewrite(this.#calls() as SourceCalls, this.#changes, this.file)
    beforeSaving?.(this.path, content)
    // Parsing takes long enough for an editor to have saved the file.
    if (!readIfExists(this.path, this.file)?.equals(this.#bytes as Buffer))
      throw cannotRecord(CHANGED, { file: this.file })
    writeAtomically(this.path, content, this.file)
  }
}
