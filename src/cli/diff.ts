import { styleOf } from '../check/report-style.js'
import { auditSequence } from '../engine/align/audit-sequence.js'
import { literalRule } from '../engine/rule.js'
import { type PendingState, stateOf } from '../housekeeping/pending-results.js'
import { splitGolden } from '../language/golden-text.js'
import { binaryView } from '../report/binary.js'
import { diffView, legendOf } from '../report/diff.js'
import { fileChanges } from '../report/sections.js'
import type { Style } from '../report/style.js'
import { bytesOf, type Change, isSnapshot, textOf } from '../store/change.js'
import { decodeGolden, isText } from '../store/decode.js'
import type { Pending } from '../store/pending.js'
import { Stores, shownName } from '../store/stores.js'
import { shownLine } from '../support/origin.js'
import { safeLine } from '../support/safe-text.js'
import { notesOf } from './accept.js'
import { type Command, EXIT } from './command.js'
import { select } from './pending.js'

type DiffLength = 'short' | 'whole'

export const diff: Command = {
  options: {},
  run(filters) {
    const style = styleOf()
    const stores = new Stores()
    select(filters).forEach((pending, at) => {
      console.log(
        `${at > 0 ? '\n' : ''}${describePending(pending, stateOf(pending, stores), stores, style, 'whole').join('\n')}`,
      )
    })
    return EXIT.ok
  },
}

/** What accepting the result would change in its golden. */
export function describePending(
  pending: Pending,
  found: PendingState,
  stores: Stores,
  style: Style,
  length: DiffLength,
): string[] {
  const heading = [
    `${shownName(pending.address)} (${found.state})`,
    style.quiet(safeLine(`${pending.testFile} > ${pending.test}`, 200)),
    '',
  ]
  if ('why' in found) return [...heading, style.warning(`This cannot be accepted: ${found.why}`)]
  const notes = notesOf(pending, found.change, stores).map((note) => style.warning(note))
  return [
    ...heading,
    ...describeChange(found.change, stores, style, length),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ]
}

export function describeChange(
  { address, before, after = '' }: Change,
  stores: Stores,
  style: Style,
  length: DiffLength,
): string[] {
  if (address.kind === 'golden-file' && !isText(bytesOf(after)))
    return binaryView(bytesOf(before ?? ''), bytesOf(after), style)
  const origin = stores.originOf(address)
  // In a snapshot, blank lines at the end and CRs count.
  const linesOf = (text: string): string[] => (isSnapshot(address) ? text.split('\n') : splitGolden(text))
  const old = before === undefined ? [] : linesOf(decodeGolden(before, origin.name))
  const steps = old.map((text, at) => ({ ...literalRule(text), line: at + 1 }))
  const audit = auditSequence({ steps, optional: [], refused: [] }, linesOf(textOf(after)))
  if (audit.lines.length + steps.length === 0) return ['An empty golden.']
  const placed = { ...style, above: shownLine(origin, 0) }
  return [...fileChanges(audit), ...legendOf(placed, 'result'), ...diffView(audit, placed, undefined, length)]
}
