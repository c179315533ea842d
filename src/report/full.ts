// Every line with its status and the pattern behind it, then what is missing and what was refused.
import { type Audit, type AuditLine, isFault, type Missing, type Status } from '../engine/align/audit.js'
import { pairOf, spellingNotes, type TagMarker } from './changed-words.js'
import { fold } from './fold.js'
import { foldRow, rows, type ShownLine } from './row.js'
import { count, type Style } from './style.js'

const MARKS: Readonly<Record<Status, readonly [emoji: string, ascii: string]>> = {
  expected: ['🟢', '[+]'],
  optional: ['⚪️', '[ ]'],
  unexpected: ['🟡', '[?]'],
  refused: ['🔴', '[!]'],
}
const FOLDING = { context: 5, shortestFold: 25, maxEntries: 120 }
const MAX_LISTED = 10
const MISPLACED = { order: 'out of order', block: 'not in the block' }

/** The pattern's name, or the golden's line. */
export function labelOf(by: AuditLine['by'], above = 0): string | undefined {
  return by && ((by.kind === 'line' && by.name) || `golden:${(by.line ?? 0) + above}`)
}

export function fullView(audit: Audit, style: Style, markTags?: TagMarker): string[] {
  const mark = (status: Status): string => MARKS[status][style.ascii ? 1 : 0]
  const lineAt = (line: number): AuditLine => audit.lines[line] as AuditLine
  const due = new Set(audit.missing.map(({ at, nearest }) => nearest ?? Math.min(at, audit.lines.length - 1)))
  const parts = fold(audit.lines.length, (line) => isFault(lineAt(line)) || due.has(line), FOLDING)
  const labelWidth = Math.max(
    0,
    ...parts.map((part) => (part.kind === 'entry' && labelOf(lineAt(part.at).by, style.above)?.length) || 0),
  )
  const digits = String(audit.lines.length).length
  const paint = { expected: String, optional: style.quiet, unexpected: style.warning, refused: style.removed }

  const listing = parts.flatMap((part) => {
    if (part.kind === 'fold') {
      const what =
        part.faults > 0
          ? `${count(part.count, 'more line')}, ${part.faults} at fault`
          : count(part.count, 'matching line')
      return foldRow(digits, what, style)
    }
    const { text, status, by } = lineAt(part.at)
    const gutter = `${String(part.at + 1).padStart(digits)} ${mark(status)} ${(labelOf(by, style.above) ?? '').padEnd(labelWidth)}`
    return rows(gutter, { text }, style, paint[status])
  })
  const legend = Object.keys(MARKS).map((status) => `${mark(status as Status)} ${status}`)
  return [
    legend.join('  '),
    '',
    ...(listing.length > 0 ? listing : ['(no lines)']),
    ...missingView(audit.missing, audit, style, markTags),
    ...refusedView(audit, style),
  ]
}

export function missingView(
  missing: readonly Missing[],
  audit: Audit,
  style: Style,
  markTags?: TagMarker,
): string[] {
  return section('Missing', missing, style, ({ rule, nearest, misplaced }) => {
    const label = labelOf(rule, style.above) as string
    const wanted = { label, shown: { text: rule.source }, paint: style.removed }
    if (nearest === undefined) return [{ ...wanted, notes: spellingNotes(rule, '') }]
    const { text } = audit.lines[nearest] as AuditLine
    if (misplaced)
      return [wanted, { label: `  line ${nearest + 1}, ${MISPLACED[misplaced]}`, shown: { text } }]
    const pair = pairOf(rule, text, style, markTags)
    return [
      { ...wanted, shown: pair.rule },
      { label: `  line ${nearest + 1} is nearest`, shown: pair.output, notes: pair.notes },
    ]
  })
}

function refusedView({ lines }: Audit, style: Style): string[] {
  const refused = lines.flatMap(({ text, status, by }, line) =>
    status === 'refused' && by?.kind === 'line' ? { text, by, line } : [],
  )
  return section('Refused', refused, style, ({ text, by, line }) => [
    { label: labelOf(by, style.above) as string, shown: { text: by.source } },
    { label: `  line ${line + 1}`, shown: { text }, paint: style.removed },
  ])
}

interface LabelledLine {
  readonly label: string
  readonly shown: ShownLine
  readonly paint?: Style['removed']
  readonly notes?: readonly string[]
}

function section<Item>(
  title: string,
  items: readonly Item[],
  style: Style,
  show: (item: Item) => LabelledLine[],
): string[] {
  if (items.length === 0) return []
  const listed = items.slice(0, MAX_LISTED).flatMap(show)
  const width = Math.max(...listed.map(({ label }) => label.length))
  const body = listed.flatMap(({ label, shown, paint, notes = [] }) => [
    ...rows(`  ${label.padEnd(width)}`, shown, style, paint),
    ...notes.map((note) => style.warning(`  ${' '.repeat(width)} = ${note}`)),
  ])
  const more = items.length > MAX_LISTED ? [`  and ${items.length - MAX_LISTED} more`] : []
  return ['', `${title}:`, ...body, ...more]
}

/** Such as "2 unexpected lines, 1 missing line". */
export function tally({ lines, missing }: Audit): string {
  const having = (status: Status): number =>
    lines.reduce((sum, line) => sum + Number(line.status === status), 0)
  const amounts = { unexpected: having('unexpected'), missing: missing.length, refused: having('refused') }
  return Object.entries(amounts)
    .filter(([, amount]) => amount > 0)
    .map(([kind, amount]) => count(amount, `${kind} line`))
    .join(', ')
}
