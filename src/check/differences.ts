import { passes } from '../engine/align/audit.js'
import { CONFLICT } from '../language/golden-text.js'
import type { Output } from '../normalize/output.js'
import { NO_EOL } from '../record/record-line.js'
import type { Judgement } from '../record/recorder.js'
import type { TagMarker } from '../report/changed-words.js'
import { diffView, legendOf } from '../report/diff.js'
import { fullView, missingView } from '../report/full.js'
import { fileChanges } from '../report/sections.js'
import { tagsInPair } from '../report/tags-in-pair.js'
import { describePlace } from '../support/errors.js'
import { placeIn, shownLine } from '../support/origin.js'
import { styleOf } from './report-style.js'
import type { Settings } from './settings.js'

/** The body of a check's report: its audit, and the faults that lie outside the audit. */
export function differences(
  check: Judgement & { readonly endsRight: boolean },
  output: Output,
  settings: Settings,
): string[] {
  const { audit, conflictLine } = check
  const style = { ...styleOf(settings.options), above: shownLine(settings.context.origin, 0) }
  const markTags: TagMarker = (rule, text) => tagsInPair(rule, text, audit.captures, settings.context)
  const diff = (): string[] =>
    passes(audit) ? [] : [...legendOf(style), ...diffView(audit, style, markTags)]
  const sections = [
    fileChanges(audit).map(style.warning),
    settings.options.report === 'full' ? fullView(audit, style, markTags) : diff(),
    missingView(check.unmet, audit, style).slice(1),
    check.endsRight ? [] : [finalNewline(output.unended)],
    conflictLine ? [`${describePlace(placeIn(settings.context.origin, conflictLine))}: ${CONFLICT}`] : [],
  ]
  return sections
    .filter((section) => section.length > 0)
    .flatMap((section, at) => (at > 0 ? ['', ...section] : section))
    .map(style.plain)
}

function finalNewline(unended: boolean): string {
  return unended
    ? `The output has no final newline, and the golden does not say ${NO_EOL}.`
    : `The output has a final newline, but the golden says ${NO_EOL}.`
}
