import type { Bindings } from '../engine/line-pattern.js'
import type { Rule } from '../engine/rule.js'
import { type Limit, Span } from '../engine/span.js'
import { type GoldenRule, isGoldenRule } from '../language/compile.js'
import type { Context } from '../language/context.js'
import { findMarks, inOrder, type Mark } from '../language/find-values.js'
import { keepTags } from '../record/merge/keep-tags.js'

/** A line in which some stretches stand for tags. Stretches with the same source are no difference. */
export interface MarkedLine {
  readonly text: string
  readonly marks: readonly Mark[]
}

export interface TagsInPair {
  readonly rule: MarkedLine
  readonly output: MarkedLine
  /** For each variable or capture that no longer fits, the text that it expected. */
  readonly values: ReadonlyMap<string, string>
  /** What else is wrong at a tag, such as how far off a time is. */
  readonly faults: readonly string[]
}

/** Marks the tags that an update would keep, in a rule and in its changed line. Escapes are shown as text. */
export function tagsInPair(
  rule: Rule,
  text: string,
  bindings: Bindings,
  context: Context,
): TagsInPair | undefined {
  if (!isGoldenRule(rule)) return undefined
  const kept = keepTags(rule, text, bindings).marks
  const stillFit = new Set(kept.map(({ source }) => source))
  const tags: Mark[] = []
  const values = new Map<string, string>()
  let shown = ''
  for (const piece of rule.pieces) {
    if (piece.kind === 'text') shown += piece.text
    if (piece.kind === 'text' || piece.kind === 'inert') continue
    tags.push({ start: shown.length, end: shown.length + piece.source.length, source: piece.source })
    shown += piece.source
    const captured = piece.kind === 'span' ? bindings.get(piece.capture ?? '') : undefined
    const value = piece.kind === 'value' ? piece.text : captured
    if (value !== undefined && !stillFit.has(piece.source)) values.set(piece.source, value)
  }
  const marked = (line: string, marks: readonly Mark[]): MarkedLine => ({
    text: line,
    marks: inOrder([...marks, ...findMarks(line, context.rules, marks)]).filter(
      ({ start, end }) => start < end,
    ),
  })
  return {
    rule: marked(shown, tags),
    output: marked(text, kept),
    values,
    faults: faultsOf(rule, text, bindings),
  }
}

/** Finds the place of each span that can say why it refuses a text, by its regex alone, and asks it. */
function faultsOf(rule: GoldenRule, text: string, bindings: Bindings): string[] {
  const limits = new Map<Span | undefined, Limit>()
  const pieces = rule.pieces.map((piece) => {
    if (piece.kind !== 'span' || !piece.span.limit?.whyNot) return piece
    const span = new Span(piece.span.regex)
    limits.set(span, piece.span.limit)
    return { ...piece, span, capture: undefined }
  })
  if (limits.size === 0) return []
  return keepTags({ ...rule, pieces }, text, bindings).marks.flatMap(({ start, end, source, span }) => {
    const [limit, taken] = [limits.get(span), text.slice(start, end)]
    return limit?.accepts(taken) === false ? `${taken} ${limit.whyNot?.(taken)} for ${source}` : []
  })
}
