import { styleOf } from '../check/report-style.js'
import { auditSequence } from '../engine/align/audit-sequence.js'
import { literalRule } from '../engine/rule.js'
import { type PendingResult, type PendingState, stateOf } from '../housekeeping/pending-results.js'
import { splitGolden } from '../language/golden-text.js'
import { binaryView } from '../report/binary.js'
import { diffView, legendOf } from '../report/diff.js'
import { fileChanges } from '../report/sections.js'
import type { Style } from '../report/style.js'
import { decodeGolden, isText } from '../store/decode.js'
import { OpenGoldens, shownName } from '../store/deferred-writes.js'
import { shownLine } from '../support/origin.js'
import { safeLine } from '../support/safe-text.js'
import { type Command, EXIT } from './command.js'
import { notesOf, select } from './pending.js'

type DiffLength = 'short' | 'whole'

export const diff: Command = {
  options: {},
  run(filters) {
    const style = styleOf()
    const goldens = new OpenGoldens()
    select(filters).forEach((pending, at) => {
      console.log(
        `${at > 0 ? '\n' : ''}${describePending(pending, stateOf(pending, goldens), style, 'whole').join('\n')}`,
      )
    })
    return EXIT.ok
  },
}

/** What accepting the result would change in its golden. */
export function describePending(
  pending: PendingResult,
  found: PendingState,
  style: Style,
  length: DiffLength,
): string[] {
  const name = shownName(pending)
  const heading = [
    `${safeLine(name, 500)} (${found.state})`,
    style.quiet(safeLine(`${pending.testFile} > ${pending.test}`, 200)),
    '',
  ]
  if ('why' in found) return [...heading, style.warning(`This cannot be accepted: ${found.why}`)]
  const notes = notesOf(pending, found).map((note) => style.warning(note))
  return [
    ...heading,
    ...changes(found, name, { ...style, above: shownLine(found.origin, 0) }, length),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ]
}

export function changes(
  { golden, result }: { readonly golden: Buffer | undefined; readonly result: Buffer },
  name: string,
  style: Style,
  length: DiffLength,
): string[] {
  if (!isText(result)) return binaryView(golden ?? Buffer.alloc(0), result, style)
  const steps = splitGolden(golden ? decodeGolden(golden, name) : '').map((text, at) => ({
    ...literalRule(text),
    line: at + 1,
  }))
  const audit = auditSequence({ steps, optional: [], refused: [] }, splitGolden(result.toString()))
  return audit.lines.length + steps.length === 0
    ? ['An empty golden.']
    : [...fileChanges(audit), ...legendOf(style, 'result'), ...diffView(audit, style, undefined, length)]
}
