// Writes that come after the test has ended: inline goldens, `accept` and `learn`. Someone may have edited the
// golden in between, so each write goes ahead only if the golden is still the one that the test saw.
import { resolve } from 'node:path'
import { type GoldenError, orRefusal, type Place } from '../support/errors.js'
import { append, getOrCreate } from '../support/multimap.js'
import { placeIn } from '../support/origin.js'
import { digestOf } from '../support/real-node.js'
import { fromHere } from './files.js'
import { fileStore, type GoldenStore } from './golden-store.js'
import { cannotRecord, type LiteralAddress, parseInlineName } from './inline/find-literal.js'
import { SourceFile } from './inline/source-file.js'
import { correctCase } from './letter-case.js'

/** Enough to find a golden again from another process, and to tell whether it has changed. */
export interface GoldenAddress {
  readonly root: string
  /** Its path from the root, or the name of an inline golden. */
  readonly golden: string
  readonly literal?: LiteralAddress | undefined
  /** The digest of the golden that the test saw; null if there was none. */
  readonly base: string | null
}

export interface DeferredWrite extends GoldenAddress {
  readonly content: string | Buffer
}

export const GOLDEN_CHANGED = 'the golden has changed since the test ran. Run the test again'

export function baseOf(golden: Buffer | undefined): string | null {
  return golden ? digestOf(golden) : null
}

export function shownName({ root, golden }: Pick<GoldenAddress, 'root' | 'golden'>): string {
  return fromHere(root, golden)
}

/** The file and line of an inline golden's call. */
export function placeOfCall(address: Pick<GoldenAddress, 'root' | 'golden'>): Place {
  return parseInlineName(shownName(address)) ?? {}
}

/** Opens goldens by their addresses. A source file is read and parsed once, however many of them it holds. */
export class OpenGoldens {
  readonly #sources = new Map<string, SourceFile>()

  sourceAt(path: string): SourceFile {
    return getOrCreate(this.#sources, path, () => new SourceFile(path, fromHere(path)))
  }

  /** Throws if the source of an inline golden has changed outside its literals. */
  open(address: GoldenAddress): Omit<GoldenStore, 'remove'> {
    const { root, golden, literal } = address
    const name = shownName(address)
    if (!literal) return fileStore(resolve(root, golden), name)
    return this.sourceAt(resolve(root, literal.file)).storeAt(literal, name)
  }
}

/** Writes each source file once. Returns the writes that were refused, with the reasons. */
export function writeAll<Write extends DeferredWrite>(
  writes: readonly Write[],
  beforeSaving?: (path: string, content: string) => void,
): Map<Write, GoldenError> {
  const goldens = new OpenGoldens()
  const refused = new Map<Write, GoldenError>()
  const unsaved = new Map<string, Write[]>()
  for (const write of writes) {
    const refusal = orRefusal(() => {
      const store = goldens.open(write)
      const stored = store.read()
      if (stored?.equals(Buffer.from(write.content))) return
      if (baseOf(stored) !== write.base) throw cannotRecord(GOLDEN_CHANGED, placeIn(store.origin))
      if (!write.literal) correctCase(resolve(write.root, write.golden), write.root)
      store.write(write.content)
      if (write.literal) append(unsaved, resolve(write.root, write.literal.file), write)
    })
    if (refusal) refused.set(write, refusal)
  }
  for (const [path, inSource] of unsaved) {
    const refusal = orRefusal(() => goldens.sourceAt(path).save(beforeSaving))
    if (refusal) for (const write of inSource) refused.set(write, refusal)
  }
  return refused
}
