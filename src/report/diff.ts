import { type Audit, type AuditLine, isFault, type Missing } from '../engine/align/audit.js'
import { isHeading } from '../language/transcript.js'
import { append } from '../support/multimap.js'
import { pairOf, screenNotes, type TagMarker } from './changed-words.js'
import { fold } from './fold.js'
import { foldRow, quoted, rows, type Shown } from './row.js'
import { hasSections } from './sections.js'
import { count, type Style } from './style.js'

/** A line of output, a missing rule, or both where one is the changed form of the other. */
interface Entry {
  readonly line?: number
  readonly missing?: Missing | undefined
}

const FOLDING = { context: 3, shortestFold: 3, maxEntries: 60 }
const MAX_ROWS = 120

export function legendOf(style: Style, other = 'output'): string[] {
  return [`${style.removed('- golden')}  ${style.added(`+ ${other}`)}`, '']
}

/** The differences between a golden and the output. A line that matched through its tags is no difference. */
export function diffView(
  audit: Audit,
  style: Style,
  markTags?: TagMarker,
  length: 'short' | 'whole' = 'short',
): string[] {
  const entries = entriesOf(audit)
  const lineAt = (line: number): AuditLine => audit.lines[line] as AuditLine
  const differs = (at: number): boolean => {
    const { line, missing } = entries[at] as Entry
    return missing !== undefined || isFault(lineAt(line as number))
  }
  const digits = String(
    Math.max(audit.lines.length, audit.missing.at(-1)?.rule.line ?? 0) + style.above,
  ).length
  const gutter = (mark: string, golden?: number, output?: number): string =>
    [
      mark,
      ...[golden && golden + style.above, output].map((number) => String(number ?? '').padStart(digits)),
    ].join(' ')
  const note = (text: string): string => style.warning(`${gutter(' ')} = ${text}`)

  const entryRows = ({ line, missing }: Entry): string[] => {
    const pair = missing && pairOf(missing.rule, line === undefined ? '' : lineAt(line).text, style, markTags)
    const removed = pair ? rows(gutter('-', missing.rule.line), named(pair.rule), style, style.removed) : []
    if (line === undefined) return removed
    const { text, status, by } = lineAt(line)
    if (!isFault(lineAt(line))) return rows(gutter(' ', by?.line, line + 1), { text }, style, style.quiet)
    const added = rows(
      gutter(status === 'refused' ? '!' : '+', undefined, line + 1),
      named(pair?.output ?? { text }),
      style,
      style.added,
    )
    const refusal =
      by?.kind === 'line'
        ? [`refused by ${by.name ?? `line ${(by.line ?? 0) + style.above}`}: ${quoted(by.source, style)}`]
        : []
    return [...removed, ...added, ...[...refusal, ...(pair?.notes ?? screenNotes(text))].map(note)]
  }

  const rendered = new Map<number, string[]>()
  const rowsAt = (at: number): string[] => {
    const known = rendered.get(at) ?? entryRows(entries[at] as Entry)
    rendered.set(at, known)
    return known
  }
  const headingAt = hasSections(audit) ? headingsOf(entries, audit) : () => undefined
  const view = (maxEntries: number): string[] => {
    let headed: Heading | undefined
    return fold(entries.length, differs, { ...FOLDING, maxEntries }).flatMap((part) => {
      if (part.kind !== 'entry') {
        const more = part.kind === 'rest' && part.faults > 0
        headed = undefined
        return foldRow(
          gutter(' ').length,
          more ? count(part.faults, 'more difference') : count(part.count, 'matching line'),
          style,
        )
      }
      // After a fold, the command or file is named again unless its own line comes next.
      const heading = headingAt(part.at)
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
      (at) => at < entries.length && differs(at) && headingAt(at) === heading,
    )
  if (length === 'whole') return view(Number.POSITIVE_INFINITY)
  const body = view(FOLDING.maxEntries)
  return body.length > MAX_ROWS ? view(MAX_ROWS / 5) : body
}

interface Heading {
  readonly at: number
  readonly text: string
}

/** The command or file that each entry belongs to. */
function headingsOf(entries: readonly Entry[], { lines }: Audit): (at: number) => Heading | undefined {
  let heading: Heading | undefined
  const headings = entries.map(({ line, missing }, at) => {
    const text = lines[line ?? -1]?.text ?? missing?.rule.source ?? ''
    if (isHeading(text)) heading = { at, text }
    return heading
  })
  return (at) => headings[at]
}

/** An empty line that came or went would otherwise show as nothing. */
function named(shown: Shown): Shown {
  return shown.text === '' ? { text: '(empty line)' } : shown
}

function entriesOf({ lines, missing }: Audit): Entry[] {
  const changed = new Map<number, Missing>()
  const gone = new Map<number, Missing[]>()
  for (const entry of missing) {
    if (entry.nearest === undefined) append(gone, entry.at, entry)
    else changed.set(entry.nearest, entry)
  }
  const entries: Entry[] = []
  for (let line = 0; line <= lines.length; line++) {
    for (const entry of gone.get(line) ?? []) entries.push({ missing: entry })
    if (line < lines.length) entries.push({ line, missing: changed.get(line) })
  }
  return entries
}
