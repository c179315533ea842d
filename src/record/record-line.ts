// Output in, golden text out.
import { type Chunk, joinChunks } from '../language/escape.js'
import { eachStretch, type Finder, findMarks, inOrder, type Mark } from '../language/find-values.js'
import { separatorOf, tailLength } from '../language/path-spellings.js'
import { tagsIn } from '../language/scanner.js'

export const SKIP = '<< @skip >>'
export const NO_EOL = '<< @no-eol >>'

/**
 * The golden line that matches `text`. It has the `kept` tags where they are placed, and what the finders
 * find.
 */
export function recordLine(text: string, finders: readonly Finder[], kept: readonly Mark[] = []): string {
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
  eachStretch(text, inOrder([...kept, ...findMarks(text, finders, kept)]), literal, (mark, stretch) => {
    chunks.push({ text: mark.source, isTag: true })
    if (mark.path === 'windows') separator = separatorOf(stretch)
  })
  return joinChunks(chunks)
}

/** Leaves out the lines that need no record, and keeps one skip of each run. */
export function compact(lines: readonly (string | undefined)[]): string[] {
  return lines
    .filter((line) => line !== undefined)
    .filter((line, at, kept) => line !== SKIP || kept[at - 1] !== SKIP)
}

/** A golden line with tags in place of some of its literal text. */
export function withTags(line: string, tags: readonly Mark[]): string {
  const chunks: Chunk[] = []
  const old = tagsIn(line).map((tag): Mark => ({ ...tag, source: line.slice(tag.start, tag.end) }))
  eachStretch(
    line,
    inOrder([...old, ...tags]),
    (text) => chunks.push({ text, isTag: false }),
    ({ source }) => chunks.push({ text: source, isTag: true }),
  )
  return joinChunks(chunks)
}
