// A source file as the store of its inline goldens and snapshots. Nothing but their literals changes, and the result
// is parsed to prove it.
import { isUtf8 } from 'node:buffer'
import { dedent, isIndentedBlock } from '../../language/dedent.js'
import { splitGolden, withoutPadding } from '../../language/golden-text.js'
import { cannotRecord, GoldenError, orRefusal } from '../../support/errors.js'
import { once } from '../../support/once.js'
import { existsSync } from '../../support/real-fs.js'
import { isSame, type LiteralAddress, placeOf, type Store, textOf } from '../change.js'
import { FILE_CHANGED, NOT_UTF8 } from '../files.js'
import { BUILT } from './find-literal.js'
import { type Layout, literalFor, withPragmasHidden } from './literal-text.js'
import { snapshotLiteralFor } from './snapshot-literal.js'
import { callsIn, linesAbove, type SourceCall, type SourceCalls, textIn } from './source-calls.js'

const ENDS_IN_MAP = /\n\/\/[#@] sourceMappingURL=\S+\s*$/

/** `file` is how errors name it. */
export function openSource(bytes: Buffer | undefined, path: string, file: string): Store<LiteralAddress> {
  const source = bytes?.toString() ?? ''
  const isBuilt = ENDS_IN_MAP.test(source) || existsSync(`${path}.map`)
  const unfit = bytes && !isUtf8(bytes) ? NOT_UTF8 : isBuilt && BUILT
  const parse = once(() => orRefusal(() => callsIn(source, file)))
  const callAt = (address: LiteralAddress): SourceCall => {
    const place = placeOf(address, file)
    if (unfit) throw cannotRecord(unfit, place)
    const parsed = parse()
    if (parsed instanceof GoldenError) throw parsed
    if (parsed.frame === address.call?.frame) return parsed.calls[address.call.index] as SourceCall
    throw cannotRecord(`${FILE_CHANGED}. If a Vite plugin changes it, that must return a source map`, place)
  }
  return {
    read: (address) => textIn(callAt(address)),
    linesAbove: (address) => linesAbove(callAt(address), parse() as SourceCalls),
    put: (changes) => {
      const texts = changes.map(
        ({ address, after = '' }) => [address.call?.index as number, textOf(after)] as const,
      )
      return rewrite(parse() as SourceCalls, new Map(texts), file)
    },
  }
}

interface Edit {
  readonly start: number
  readonly end: number
  readonly code: string
}

/** `texts` are keyed by the index of their call. */
export function rewrite(before: SourceCalls, texts: ReadonlyMap<number, string>, file: string): string {
  const { source, calls } = before
  const changes = new Map(
    [...texts].map(([index, text]) => [index, calls[index]?.isSnapshot ? text : withPragmasHidden(text)]),
  )
  // One level of indentation, as this file writes it.
  const unit = /^(?:\t| {2,8})(?=[^\s*])/m.exec(source.replace(/`[^`]*`/g, ''))?.[0] ?? '  '
  const edits = [...changes]
    .map(([index, text]) => editOf(source, calls[index] as SourceCall, text, unit))
    .sort((a, b) => a.start - b.start)
  const pieces = edits.map(({ start, code }, at) => source.slice(edits[at - 1]?.end ?? 0, start) + code)
  const result = pieces.join('') + source.slice(edits.at(-1)?.end ?? 0)

  const after = callsIn(result, file)
  const meaning = (golden: string): string => splitGolden(golden).map(withoutPadding).join('\n')
  const isRight = (call: SourceCall, index: number): boolean => {
    const wanted = changes.get(index)
    if (wanted === undefined) return call.literal?.value === calls[index]?.literal?.value
    const text = textIn(call)
    return text !== undefined && (call.isSnapshot ? isSame(text, wanted) : meaning(text) === meaning(wanted))
  }
  if (after.frame === before.frame && after.calls.every(isRight)) return result
  throw cannotRecord(
    'the rewritten file would not read back as it should, so it is as it was. Use a golden file, and report this',
    { file },
  )
}

function editOf(source: string, call: SourceCall, text: string, unit: string): Edit {
  const { literal, afterOptions, isSnapshot } = call
  const start = literal?.start ?? afterOptions ?? call.end - 1
  const end = literal?.end ?? start
  const layout = layoutAt(source, start, literal, unit)
  const code = isSnapshot
    ? snapshotLiteralFor(text, indentAt(source, call.firstWord), layout.eol)
    : literalFor(text, layout)
  if (afterOptions === undefined) return { start, end, code }
  // Vitest joins a snapshot to the property matchers before it. It would drop a comment or a hint there, and we do not.
  const joins =
    isSnapshot && /^[\s,]*$/.test(source.slice(afterOptions, start) + source.slice(end, call.end - 1))
  if (joins) return { start: afterOptions, end: call.end - 1, code: `, ${code}` }
  return { start, end, code: literal ? code : `, ${code}` }
}

function indentAt(source: string, offset: number): string {
  return /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', offset - 1) + 1, offset))?.[0] as string
}

function layoutAt(source: string, start: number, literal: SourceCall['literal'], unit: string): Layout {
  const own = indentAt(source, start)
  const old = literal && isIndentedBlock(literal.value) ? dedent(literal.value) : undefined
  const lineEnd = source.indexOf('\n', start)
  return {
    indent: old?.indent ?? own + (own.includes('\t') ? '\t' : unit),
    closing: old?.closing ?? own,
    eol: source[(lineEnd < 0 ? source.lastIndexOf('\n') : lineEnd) - 1] === '\r' ? '\r\n' : '\n',
    block: old !== undefined,
    raw: literal?.raw === true,
  }
}
