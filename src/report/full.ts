// Every line with its status and the pattern behind it, then what is missing and what was refused.
import { type Audit, type AuditLine, isFault, type Missing, type Status } from '../engine/audit.js'
import { fold } from './fold.js'
import { type Contraster, pairOf } from './pair.js'
import { foldRow, rows } from './row.js'
import { count, type Style } from './style.js'

const MARKS: Readonly<Record<Status, readonly [emoji: string, ascii: string]>> = {
  expected: ['🟢', '[+]'],
  optional: ['⚪️', '[ ]'],
  unexpected: ['🟡', '[?]'],
  refused: ['🔴', '[!]'],
}
const FOLDING = { context: 5, shortestFold: 25, maxEntries: 120 }
const MAX_LISTED = 10
const MISPLACED = { order: 'out of order', block: 'apart from its block' }

/** The pattern's name, or the golden's line. */
export function labelOf(by: AuditLine['by']): string | undefined {
  return by && ((by.kind === 'line' && by.name) || `golden:${by.line}`)
}

export function fullView(audit: Audit, style: Style, contraster?: Contraster): string[] {
  const mark = (status: Status): string => MARKS[status][style.ascii ? 1 : 0]
  const lineAt = (line: number): AuditLine => audit.lines[line] as AuditLine
  const due = new Set(audit.missing.map(({ at, nearest }) => nearest ?? Math.min(at, audit.lines.length - 1)))
  const parts = fold(audit.lines.length, (line) => isFault(lineAt(line)) || due.has(line), FOLDING)
  const labelWidth = Math.max(
    0,
    ...parts.map((part) => (part.kind === 'entry' && labelOf(lineAt(part.at).by)?.length) || 0),
  )
  const digits = String(audit.lines.length).length
  const paint = { expected: String, optional: style.quiet, unexpected: style.warning, refused: style.removed }

  const listing = parts.flatMap((part) => {
    if (part.kind !== 'entry') {
      const faults = part.kind === 'rest' && part.faults > 0
      const what = faults
        ? `${count(part.count, 'more line')}, ${part.faults} at fault`
        : count(part.count, 'matching line')
      return foldRow(digits, what, style)
    }
    const { text, status, by } = lineAt(part.at)
    const gutter = `${String(part.at + 1).padStart(digits)} ${mark(status)} ${(labelOf(by) ?? '').padEnd(labelWidth)}`
    return rows(gutter, { text }, style, paint[status])
  })
  const legend = Object.keys(MARKS).map((status) => `${mark(status as Status)} ${status}`)
  return [
    legend.join('  '),
    '',
    ...(listing.length > 0 ? listing : ['(no lines)']),
    ...missingView(audit.missing, audit, style, contraster),
    ...refusedView(audit, style),
  ]
}

export function missingView(
  missing: readonly Missing[],
  audit: Audit,
  style: Style,
  contraster?: Contraster,
): string[] {
  return section('Missing', missing, ({ rule, nearest, misplaced }) => {
    const label = labelOf(rule) as string
    if (nearest === undefined) return rows(`  ${label}`, { text: rule.source }, style, style.removed)
    const { text } = audit.lines[nearest] as AuditLine
    const pair = misplaced ? undefined : pairOf(rule, text, style, contraster)
    const [above, below] = padded(
      label,
      `${misplaced ? MISPLACED[misplaced] : 'nearest'}: line ${nearest + 1}`,
    )
    return [
      ...rows(above, pair?.rule ?? { text: rule.source }, style, style.removed),
      ...rows(below, pair?.output ?? { text }, style),
      ...(pair?.notes ?? []).map((note) => style.warning(`${' '.repeat(above.length)} = ${note}`)),
    ]
  })
}

function refusedView({ lines }: Audit, style: Style): string[] {
  const refused = lines.flatMap(({ text, status, by }, line) =>
    status === 'refused' && by?.kind === 'line' ? { text, by, line } : [],
  )
  return section('Refused', refused, ({ text, by, line }) => {
    const [above, below] = padded(labelOf(by) as string, `line ${line + 1}`)
    return [...rows(above, { text: by.source }, style), ...rows(below, { text }, style, style.removed)]
  })
}

function section<Item>(title: string, items: readonly Item[], show: (item: Item) => string[]): string[] {
  if (items.length === 0) return []
  const more = items.length > MAX_LISTED ? [`  and ${items.length - MAX_LISTED} more`] : []
  return ['', `${title}:`, ...items.slice(0, MAX_LISTED).flatMap(show), ...more]
}

function padded(above: string, below: string): [string, string] {
  const width = Math.max(above.length, below.length)
  return [`  ${above.padEnd(width)}`, `  ${below.padEnd(width)}`]
}

/** Such as "2 unexpected lines, 1 missing line". */
export function tally({ lines, missing }: Audit): string {
  const having = (status: Status): number =>
    lines.reduce((sum, line) => sum + Number(line.status === status), 0)
  return Object.entries({
    unexpected: having('unexpected'),
    missing: missing.length,
    refused: having('refused'),
  })
    .filter(([, amount]) => amount > 0)
    .map(([kind, amount]) => count(amount, `${kind} line`))
    .join(', ')
}
