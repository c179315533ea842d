import { type Audit, type AuditLine, isFault, type Missing } from '../engine/align/audit.js'
import { type BlockPart, fits, type Rule } from '../engine/rule.js'
import { isHeading } from '../language/transcript.js'
import { append, getOrCreate } from '../support/multimap.js'
import { pairOf, screenNotes, type TagMarker } from './changed-words.js'
import { fold } from './fold.js'
import { foldRow, quoted, rows, type ShownLine } from './row.js'
import { hasSections } from './sections.js'
import { count, type Style } from './style.js'

/** A line of output, a missing rule, or both where one is the changed form of the other. */
interface DiffEntry {
  readonly line?: number
  readonly missing?: Missing | undefined
}

const FOLDING = { context: 3, shortestFold: 3, maxEntries: 60 }
const MAX_ROWS = 120

export function legendOf(style: Style, other = 'output'): string[] {
  return [`${style.removed('- golden')}  ${style.added(`+ ${other}`)}`, '']
}

/** The differences between a golden and the output. A line that matched through its tags is no difference. */
export function diffView(audit: Audit, style: Style, markTags?: TagMarker): string[] {
  const entries = entriesOf(audit)
  const lineAt = (line: number): AuditLine => audit.lines[line] as AuditLine
  const differs = (at: number): boolean => {
    const { line, missing } = entries[at] as DiffEntry
    return missing !== undefined || isFault(lineAt(line as number))
  }
  const lastLine = Math.max(audit.lines.length, audit.missing.at(-1)?.rule.line ?? 0) + style.above
  const column = (number?: number): string => String(number ?? '').padStart(String(lastLine).length)
  const gutter = (mark: string, golden?: number, output?: number): string =>
    `${mark} ${column(golden && golden + style.above)} ${column(output)}`
  const note = (text: string): string => style.warning(`${gutter(' ')} = ${text}`)

  const partOf = ({ line, missing }: DiffEntry): BlockPart | undefined =>
    missing?.part ?? audit.lines[line ?? -1]?.addition?.part
  /** Names the part of a block, below the last of its differences that stand together. */
  const partNote = (at: number): string[] => {
    const [entry, next] = [entries[at] as DiffEntry, entries[at + 1]]
    const part = partOf(entry)
    if (!part || (next && partOf(next) === part)) return []
    const [{ line = 0, source }] = part as [Rule]
    const text = audit.lines[entry.line ?? -1]?.text
    const isMoved =
      text !== undefined &&
      audit.missing.some((one) => one.part === part && fits(one.rule, text, audit.captures))
    return [
      `${isMoved ? 'out of order in' : 'in'} the part that starts at line ${line + style.above}: ${quoted(source, style)}`,
    ]
  }

  const entryRows = (at: number): string[] => {
    const { line, missing } = entries[at] as DiffEntry
    const pair = missing && pairOf(missing.rule, line === undefined ? '' : lineAt(line).text, style, markTags)
    const removed = pair
      ? rows(gutter('-', missing.rule.line), labelIfEmpty(pair.rule), style, style.removed)
      : []
    const inPart = partNote(at)
    if (line === undefined) return [...removed, ...inPart.map(note)]
    const { text, status, by } = lineAt(line)
    if (!isFault(lineAt(line))) return rows(gutter(' ', by?.line, line + 1), { text }, style, style.quiet)
    const sign = status === 'refused' ? '!' : '+'
    const shown = labelIfEmpty(pair?.output ?? { text })
    const added = rows(gutter(sign, undefined, line + 1), shown, style, style.added)
    const refusal =
      by?.kind === 'line'
        ? [`refused by ${by.name ?? `line ${(by.line ?? 0) + style.above}`}: ${quoted(by.source, style)}`]
        : []
    return [...removed, ...added, ...[...refusal, ...inPart, ...(pair?.notes ?? screenNotes(text))].map(note)]
  }

  const rendered = new Map<number, string[]>()
  const rowsAt = (at: number): string[] => getOrCreate(rendered, at, () => entryRows(at))
  const headings = hasSections(audit) ? headingsOf(entries, audit) : []
  const view = (maxEntries: number): string[] => {
    let headed: Heading | undefined
    return fold(entries.length, differs, { ...FOLDING, maxEntries }).flatMap((part) => {
      if (part.kind === 'fold') {
        const what =
          part.faults > 0 ? count(part.faults, 'more difference') : count(part.count, 'matching line')
        headed = undefined
        return foldRow(gutter(' ').length, what, style)
      }
      // After a fold, the command or file is named again unless its own line comes next.
      const heading = headings[part.at]
      const hidden =
        heading && heading.at !== part.at && heading.at !== headed?.at && changesSoon(part.at, heading)
      headed = heading
      return hidden
        ? [style.warning(`${gutter('@')} | ${quoted(heading.text, style).slice(1, -1)}`), ...rowsAt(part.at)]
        : rowsAt(part.at)
    })
  }
  const changesSoon = (from: number, heading: Heading): boolean =>
    Array.from({ length: FOLDING.context + 1 }, (_, offset) => from + offset).some(
      (at) => at < entries.length && differs(at) && headings[at] === heading,
    )
  if (style.isWhole) return view(Number.POSITIVE_INFINITY)
  const body = view(FOLDING.maxEntries)
  return body.length > MAX_ROWS ? view(MAX_ROWS / 5) : body
}

interface Heading {
  readonly at: number
  readonly text: string
}

/** The command or file that each entry belongs to. */
function headingsOf(entries: readonly DiffEntry[], { lines }: Audit): (Heading | undefined)[] {
  let heading: Heading | undefined
  return entries.map(({ line, missing }, at) => {
    const text = lines[line ?? -1]?.text ?? missing?.rule.source ?? ''
    if (isHeading(text)) heading = { at, text }
    return heading
  })
}

/** An empty line that came or went would otherwise show as nothing. */
function labelIfEmpty(shown: ShownLine): ShownLine {
  return shown.text === '' ? { text: '(empty line)' } : shown
}

function entriesOf({ lines, missing }: Audit): DiffEntry[] {
  const changed = new Map<number, Missing>()
  const gone = new Map<number, Missing[]>()
  for (const entry of missing) {
    if (entry.nearest === undefined) append(gone, entry.at, entry)
    else changed.set(entry.nearest, entry)
  }
  const entries: DiffEntry[] = []
  for (let line = 0; line <= lines.length; line++) {
    for (const entry of gone.get(line) ?? []) entries.push({ missing: entry })
    if (line < lines.length) entries.push({ line, missing: changed.get(line) })
  }
  return entries
}
