import fs from 'fs-extra'
import { styleOf } from '../check/report-style.js'
import { auditSequence } from '../engine/align/audit-sequence.js'
import { literalRule } from '../engine/rule.js'
import { type PendingState, stateOf } from '../housekeeping/pending-results.js'
import { binaryView } from '../report/binary.js'
import { diffView, legendOf } from '../report/diff.js'
import { fileChanges } from '../report/sections.js'
import type { Style } from '../report/style.js'
import { editsIn } from '../review/groups.js'
import { isBinary, sidesOf, withEdits } from '../review/sides.js'
import { type Address, bytesOf, type Change } from '../store/change.js'
import { fromHere } from '../store/files.js'
import { binaryOutputPath, type Pending, pendingPath } from '../store/pending.js'
import { Stores, shownName } from '../store/stores.js'
import { shownLine } from '../support/origin.js'
import { safeLine } from '../support/safe-text.js'
import { notesOf } from './accept.js'
import { type Command, EXIT } from './command.js'
import { openInTool } from './diff-tool.js'
import { select } from './pending.js'

export const diff: Command = {
  options: { tool: { type: 'string' } },
  run(filters, { tool }) {
    const selected = select(filters)
    if (tool !== undefined) return openInTool(String(tool), selected)
    const stores = new Stores()
    selected.forEach((pending, at) => {
      console.log(
        `${at > 0 ? '\n' : ''}${describePending(pending, stateOf(pending, stores), stores).join('\n')}`,
      )
    })
    return EXIT.ok
  },
}

/** All that accepting the result would change, but for the changes whose keys are `approved`. */
export function describePending(
  pending: Pending,
  found: PendingState,
  stores: Stores,
  approved?: ReadonlySet<string>,
): string[] {
  const style = { ...styleOf(), isWhole: true }
  const heading = [
    `${shownName(pending.address)} (${found.state})`,
    style.quiet(safeLine(`${pending.testFile} > ${pending.test}`, 200)),
    '',
  ]
  if ('why' in found) return [...heading, style.warning(`This cannot be accepted: ${found.why}`)]
  const notes = [
    ...notesOf(pending, found.change, stores).map((note) => style.warning(note)),
    ...(isBinary(found.change) ? [`The new file: ${safeLine(newFileOf(pending.address), 500)}`] : []),
  ]
  return [
    ...heading,
    ...describeChange(found.change, stores, style, approved),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ]
}

export function newFileOf(address: Address): string {
  // A result of format version 3 has no file with the golden's extension.
  return fromHere(
    fs.pathExistsSync(binaryOutputPath(address)) ? binaryOutputPath(address) : pendingPath(address, 'new'),
  )
}

export function describeChange(
  change: Change,
  stores: Stores,
  style: Style,
  approved?: ReadonlySet<string>,
): string[] {
  const { address, before = '', after = '' } = change
  if (isBinary(change)) return binaryView(bytesOf(before), bytesOf(after), style)
  const sides = sidesOf(change)
  const old = withEdits(sides, approved?.size ? editsIn(sides).filter(({ key }) => approved.has(key)) : [])
  if (old.length + sides.after.length === 0) return ['An empty golden.']
  const steps = old.map(({ text, line }) => ({ ...literalRule(text), line }))
  const audit = auditSequence({ steps, optional: [], refused: [] }, sides.after)
  const placed = { ...style, above: shownLine(stores.originOf(address), 0) }
  return [...fileChanges(audit), ...legendOf(placed, 'result'), ...diffView(audit, placed)]
}
