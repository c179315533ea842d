// A transcript or a tree is made of sections, each headed by a command or a file.

import { type Audit, isFault } from '../engine/align/audit.js'
import { isTranscript, readFileHeader } from '../language/transcript.js'
import { safeLine } from '../support/safe-text.js'

const MAX_NAMED = 20

/** Whether the output is a transcript or a tree. If it is empty, the golden's first line decides. */
export function hasSections({ lines, missing }: Audit): boolean {
  return isTranscript([lines[0]?.text ?? missing[0]?.rule.source ?? ''])
}

/** Which files have come and gone. */
export function fileChanges(audit: Audit): string[] {
  if (!hasSections(audit)) return []
  const namesIn = (lines: readonly string[]): Set<string> =>
    new Set(lines.flatMap((line) => readFileHeader(line)?.name ?? []))
  const now = namesIn(audit.lines.filter(isFault).map(({ text }) => text))
  const before = namesIn(audit.missing.map(({ rule }) => rule.source))
  const list = (label: string, names: Set<string>, others: Set<string>): string[] => {
    const own = [...names].filter((name) => !others.has(name))
    if (own.length === 0) return []
    const named = own.slice(0, MAX_NAMED).map((name) => safeLine(name))
    const more = own.length > MAX_NAMED ? ` and ${own.length - MAX_NAMED} more` : ''
    return [`${label}: ${named.join(', ')}${more}`]
  }
  return [...list('Files added', now, before), ...list('Files removed', before, now)]
}
