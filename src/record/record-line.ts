// Writes one line of output as a line of a golden.
import { type Chunk, chunksOf, escapeLine, joinChunks } from '../language/escape.js'
import {
  eachStretch,
  type Finder,
  findMarks,
  inOrder,
  type Mark,
  type Range,
} from '../language/find-values.js'
import { separatorOf, tailLength } from '../language/path-spellings.js'
import { tagsIn } from '../language/scanner.js'

export const SKIP = '<< @skip >>'
export const NO_EOL = '<< @no-eol >>'

/** The golden line that matches `text`, with the `kept` tags and a tag for each value that a finder finds. */
export function recordLine(text: string, finders: readonly Finder[], kept: readonly Mark[] = []): string {
  const found = findMarks(text, finders, kept)
  if (found.length + kept.length === 0) return escapeLine(text)
  const marks = inOrder([...kept, ...found]).filter((mark) => !isContinued(mark, text, kept))
  const chunks: Chunk[] = []
  let separator: string | undefined
  const literal = (stretch: string): void => {
    const tail = separator ? tailLength(stretch) : 0
    const portable = separator
      ? stretch.slice(0, tail).replaceAll(separator, '/') + stretch.slice(tail)
      : stretch
    chunks.push({ text: portable, isTag: false })
    if (tail < stretch.length) separator = undefined
  }
  eachStretch(text, withPadding(text, marks, found), literal, (mark, stretch) => {
    chunks.push({ text: mark.source, isTag: true })
    if (mark.path === 'windows') separator = separatorOf(stretch)
  })
  return joinChunks(chunks)
}

/** Whether one of the tags is a wildcard that would continue this span, and so break its limit. */
function isContinued({ start, end, span }: Mark, text: string, tags: readonly Mark[]): boolean {
  const wildcardAt = (edge: number): boolean =>
    tags.some((tag) => (tag.start === edge || tag.end === edge) && /^<<\s*\.\.\./.test(tag.source))
  return [start, end].some((edge) => span?.limit?.runsAcross(text, edge) && wildcardAt(edge))
}

const FIXED_WIDTH = /^<< :(?:uuid|date|time|timestamp|spaces) >>$/

/** Adds tags for the spaces beside a mutable span, because column padding varies with the value's width. */
function withPadding(text: string, marks: Mark[], found: readonly Mark[]): Mark[] {
  if (found.length === 0 || !text.includes('  ')) return marks
  const beside = found
    .filter(({ span, source }) => span && !FIXED_WIDTH.test(source))
    .flatMap((mark) => paddingBeside(text, mark))
  const starts = new Set(beside.map(({ start }) => start))
  const padding = findMarks(text, [{ source: '<< :spaces >>', regex: / {2,}/g }], marks)
  return inOrder([...marks, ...padding.filter(({ start }) => starts.has(start))])
}

/** The runs of two or more spaces that touch a range, except at the start or end of the line. */
export function paddingBeside(text: string, { start, end }: Range): Range[] {
  let [from, to] = [start, end]
  while (text[from - 1] === ' ') from--
  while (text[to] === ' ') to++
  return [
    ...(from > 0 && start - from > 1 ? [{ start: from, end: start }] : []),
    ...(to < text.length && to - end > 1 ? [{ start: end, end: to }] : []),
  ]
}

/** Removes the undefined entries, and joins consecutive skips into one. */
export function compact(lines: readonly (string | undefined)[]): string[] {
  return lines
    .filter((line) => line !== undefined)
    .filter((line, at, kept) => line !== SKIP || kept[at - 1] !== SKIP)
}

/** A golden line with tags in place of some of its literal text. */
export function withTags(line: string, tags: readonly Mark[]): string {
  return joinChunks(chunksOf(line, inOrder([...tagsIn(line), ...tags])))
}
