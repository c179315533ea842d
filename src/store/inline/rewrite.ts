// Puts goldens into source code. Nothing but their literals changes, and the result is parsed to prove it.

import { dedent, isIndentedBlock } from '../../language/dedent.js'
import { splitGolden, withoutPadding } from '../../language/golden-text.js'
import { cannotRecord } from './find-literal.js'
import { goldenIn, type Layout, literalFor, withPragmasHidden } from './literal-text.js'
import { callsIn, type SourceCall, type SourceCalls } from './source-calls.js'

/** `goldens` are keyed by the index of their call. */
export function rewrite(before: SourceCalls, goldens: ReadonlyMap<number, string>, file: string): string {
  const changes = new Map([...goldens].map(([index, golden]) => [index, withPragmasHidden(golden)]))
  const { source, calls } = before
  // One level of indentation, as this file writes it.
  const unit = /^(?:\t| {2,8})(?=[^\s*])/m.exec(source.replace(/`[^`]*`/g, ''))?.[0] ?? '  '
  const edits = [...changes]
    .map(([index, change]) => editOf(source, calls[index] as SourceCall, change, unit))
    .sort((a, b) => a.start - b.start)
  const pieces = edits.map(({ start, code }, at) => source.slice(edits[at - 1]?.end ?? 0, start) + code)
  const result = pieces.join('') + source.slice(edits.at(-1)?.end ?? 0)

  const after = callsIn(result, file)
  const meaning = (golden: string): string => splitGolden(golden).map(withoutPadding).join('\n')
  const isRight = ({ literal }: SourceCall, index: number): boolean => {
    const wanted = changes.get(index)
    if (wanted === undefined) return literal?.value === calls[index]?.literal?.value
    return literal !== undefined && meaning(goldenIn(literal.value).text) === meaning(wanted)
  }
  if (after.frame === before.frame && after.calls.every(isRight)) return result
  throw cannotRecord(
    'the rewritten file would not read back as it should, so it is as it was. Use a golden file, and report this',
    { file },
  )
}

function editOf(
  source: string,
  call: SourceCall,
  golden: string,
  unit: string,
): { start: number; end: number; code: string } {
  const { literal, afterOptions, end } = call
  const start = literal?.start ?? afterOptions ?? end - 1
  const code = literalFor(golden, layoutAt(source, start, literal, unit))
  return {
    start,
    end: literal?.end ?? start,
    code: literal || afterOptions === undefined ? code : `, ${code}`,
  }
}

function layoutAt(source: string, start: number, literal: SourceCall['literal'], unit: string): Layout {
  const lineStart = source.lastIndexOf('\n', start - 1) + 1
  const own = /^[ \t]*/.exec(source.slice(lineStart, start))?.[0] as string
  const old = literal && isIndentedBlock(literal.value) ? dedent(literal.value) : undefined
  const lineEnd = source.indexOf('\n', start)
  return {
    indent: old?.indent ?? own + (own.includes('\t') ? '\t' : unit),
    closing: old?.closing ?? own,
    eol: source[(lineEnd < 0 ? lineStart - 1 : lineEnd) - 1] === '\r' ? '\r\n' : '\n',
    block: old !== undefined,
    raw: literal?.raw === true,
  }
}
