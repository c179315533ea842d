// Finds the stretches of a line that variables and mutable rules stand for.
import type { Span } from '../engine/span.js'
import { firstIndexWhere } from '../support/binary-search.js'

/** The tag that takes the place of a stretch of text. */
interface Replacement {
  /** The tag, as it is written. */
  readonly source: string
  readonly span?: Span | undefined
  readonly path?: 'posix' | 'windows' | undefined
}

export interface Finder extends Replacement {
  /** Has the `g` flag. */
  readonly regex: RegExp
  /** A cheap test that can rule a line out. The regex may take milliseconds to compile. */
  readonly mayMatch?: ((text: string) => boolean) | undefined
  /** A further test of a match, in its line. */
  readonly accepts?: ((text: string, match: Range) => boolean) | undefined
  /** Matches the part of a line that must not be replaced. */
  readonly spares?: RegExp | undefined
}

export interface Range {
  readonly start: number
  readonly end: number
}

export type Mark = Replacement & Range

/**
 * Goes from left to right, around the `taken` ranges. Of the matches that start first, a variable's path
 * wins, then the longest, then the earliest finder. Each regex sees the whole line.
 */
export function findMarks(text: string, finders: readonly Finder[], taken: readonly Range[] = []): Mark[] {
  const marks: Mark[] = []
  const next = finders.map((finder) => findFrom(text, finder, 0, taken))
  for (;;) {
    let best: Mark | undefined
    for (const mark of next) if (mark && (!best || beats(mark, best))) best = mark
    if (!best) return marks
    marks.push(best)
    for (const [at, finder] of finders.entries()) {
      if ((next[at]?.start ?? best.end) < best.end) next[at] = findFrom(text, finder, best.end, taken)
    }
  }
}

/** Calls `literal` and `marked` in turn for the stretches of `text`, starting and ending with `literal`. */
export function eachStretch<Marked extends Range>(
  text: string,
  marks: readonly Marked[],
  literal: (text: string) => void,
  marked: (mark: Marked, text: string) => void,
): void {
  let from = 0
  for (const mark of marks) {
    literal(text.slice(from, mark.start))
    marked(mark, text.slice(mark.start, mark.end))
    from = mark.end
  }
  literal(text.slice(from))
}

export function inOrder<Marked extends Range>(marks: readonly Marked[]): Marked[] {
  return marks.toSorted((a, b) => a.start - b.start || a.end - b.end)
}

function beats(mark: Mark, other: Mark): boolean {
  if (mark.start !== other.start) return mark.start < other.start
  if (!mark.path !== !other.path) return !other.path
  return mark.end > other.end
}

function findFrom(text: string, finder: Finder, from: number, taken: readonly Range[]): Mark | undefined {
  if (finder.mayMatch?.(text) === false) return undefined
  const { regex, source, span, path } = finder
  const spared = finder.spares?.exec(text)
  regex.lastIndex = from
  for (let match = regex.exec(text); match; match = regex.exec(text)) {
    const start = match.index
    const end = start + match[0].length
    const inTheWay = taken[firstIndexWhere(taken, (range) => range.end > start)]
    if (end === start) regex.lastIndex = start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1)
    else if (inTheWay && inTheWay.start < end) regex.lastIndex = inTheWay.end
    else if (span?.limit?.accepts(match[0]) === false || finder.accepts?.(text, { start, end }) === false)
      continue
    else if (!spared || end <= spared.index || start >= spared.index + spared[0].length)
      return { start, end, source, span, path }
  }
  return undefined
}
