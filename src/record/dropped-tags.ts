// Lists the tags that an update removed. It compares the two texts, so it works however they were written.
import { alignTexts } from '../engine/align/audit-sequence.js'
import { splitGolden } from '../language/golden-text.js'
import { ESCAPE, tagsIn } from '../language/scanner.js'
import type { Note } from './recorder.js'

interface ChangedLine {
  readonly number: number
  readonly text: string
  tags: string[]
}

export function droppedTags(before: string, after: string): Note[] {
  if (!before.includes('<<')) return []
  const [oldTexts, newTexts] = [splitGolden(before), splitGolden(after)]
  const [old, fresh] = [linesOnlyIn(oldTexts, newTexts), linesOnlyIn(newTexts, oldTexts)]
  const everyTag = (lines: readonly ChangedLine[]): string[] => lines.flatMap(({ tags }) => tags)
  if (subtract(everyTag(old), tally(everyTag(fresh))).length === 0) return []

  // A tag is looked for in the line that took its line's place, and then in any new line.
  const pairs = alignTexts(
    old.map(({ text }) => text),
    fresh.map(({ text }) => text),
  )
  old.forEach((line, at) => {
    const partner = fresh[pairs[at] as number]
    if (!partner) return
    const before = tally(line.tags)
    line.tags = subtract(line.tags, tally(partner.tags))
    partner.tags = subtract(partner.tags, before)
  })
  const elsewhere = tally(everyTag(fresh))
  return old.flatMap(({ number, text, tags }) => {
    const lost = subtract(tags, elsewhere)
    return lost.length > 0 ? { line: number, says: `dropped ${lost.join(', ')} from`, quoted: text } : []
  })
}

function linesOnlyIn(lines: readonly string[], others: readonly string[]): ChangedLine[] {
  const left = tally(others)
  return lines.flatMap((text, at) => {
    if (take(left, text)) return []
    // A tag such as << "text" >> is only escaped text, so losing it is not worth a note.
    const tags = tagsIn(text).map(({ source }) => source)
    return { number: at + 1, text, tags: tags.filter((tag) => !ESCAPE.test(tag)) }
  })
}

function tally(items: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>()
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1)
  return counts
}

function take(counts: Map<string, number>, item: string): boolean {
  const count = counts.get(item) ?? 0
  if (count > 0) counts.set(item, count - 1)
  return count > 0
}

function subtract(items: readonly string[], counts: Map<string, number>): string[] {
  return items.filter((item) => !take(counts, item))
}
