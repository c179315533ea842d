// Goldens that are written after their tests have run, each on condition that it is still what the test saw.
import { resolve } from 'node:path'
import { type GoldenError, type Origin, orRefusal, type Place } from '../support/errors.js'
import { digestOf } from '../support/real-node.js'
import { fromHere } from './files.js'
import { fileStore, type GoldenStore } from './golden-store.js'
import { cannotRecord, type LiteralAddress, parseInlineName } from './inline/find-literal.js'
import { SourceFile } from './inline/source-file.js'

export interface Target {
  readonly root: string
  /** Its path from the root, or the name of an inline golden. */
  readonly golden: string
  readonly literal?: LiteralAddress | undefined
  /** The digest of the golden that the test saw; null if there was none. */
  readonly base: string | null
}

export interface Write extends Target {
  readonly content: string | Buffer
}

export function baseOf(golden: Buffer | undefined): string | null {
  return golden ? digestOf(golden) : null
}

export function shownName({ root, golden }: Pick<Target, 'root' | 'golden'>): string {
  return fromHere(root, golden)
}

/** The file and line of an inline golden's call. */
export function placeOf(target: Pick<Target, 'root' | 'golden'>): Place {
  return parseInlineName(shownName(target)) ?? {}
}

/** Throws if the source file of an inline golden has changed. `sources` holds those that are open. */
export function open(
  target: Target,
  sources: Map<string, SourceFile> = new Map(),
): { store: Pick<GoldenStore, 'read' | 'write'>; origin: Origin; source?: SourceFile } {
  const { root, golden, literal } = target
  const name = shownName(target)
  if (!literal) return { store: fileStore(resolve(root, golden), name), origin: name }
  const path = resolve(root, literal.file)
  const source = sources.get(path) ?? new SourceFile(path, fromHere(path))
  sources.set(path, source)
  const store = source.storeAt(literal, parseInlineName(golden)?.line)
  return { store, source, origin: { name, file: source.file, linesAbove: store.linesAbove } }
}

/** Also throws if the golden has changed, unless into what is to be written. */
export function openFor(
  write: Write,
  sources: Map<string, SourceFile>,
): ReturnType<typeof open> & { isDone: boolean } {
  const opened = open(write, sources)
  const stored = opened.store.read()
  const isDone = stored?.equals(Buffer.from(write.content)) === true
  if (!isDone && baseOf(stored) !== write.base)
    throw cannotRecord('the golden has changed since the test ran. Run the test again', {
      file: opened.origin,
    })
  return { ...opened, isDone }
}

/** Writes each source file once. Returns the writes that were refused. */
export function writeAll<One extends Write>(
  writes: readonly One[],
  beforeWriting?: (path: string, content: string) => void,
  sources: Map<string, SourceFile> = new Map(),
): Map<One, GoldenError> {
  const refused = new Map<One, GoldenError>()
  const staged = new Map<One, SourceFile | undefined>()
  for (const write of writes) {
    const outcome = orRefusal(() => {
      const { store, source, isDone } = openFor(write, sources)
      if (isDone) return
      store.write(write.content)
      staged.set(write, source)
    })
    if (outcome) refused.set(write, outcome)
  }
  for (const source of sources.values()) {
    const outcome = orRefusal(() => source.save(beforeWriting))
    if (outcome) for (const [write, own] of staged) if (own === source) refused.set(write, outcome)
  }
  return refused
}
