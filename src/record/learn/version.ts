// Each run gives the golden that an update would write for it. Learning works on those texts alone, so variables,
// callbacks, normalisers and hand edits have all had their say, each in its own run.
import { editableRuleOf } from '../../language/compile.js'
import { hasTag } from '../../language/scanner.js'
import { recordLine } from '../record-line.js'
import type { Judgement, Recorder } from '../recorder.js'

/** Plain data, since it travels between processes. */
export interface Version {
  readonly lines: readonly string[]
  /** By line, where it differs: the line of output as a first recording would have it. */
  readonly plain?: Readonly<Record<number, string>> | undefined
  /** When the run was, in milliseconds since 1970. */
  readonly at?: number | undefined
}

/** `check` has passed. */
export function versionOf(
  check: Judgement,
  { context }: Pick<Recorder, 'context'>,
  merged: boolean,
  at: number | undefined,
): Version {
  const plain: Record<number, string> = {}
  const traceable = merged && check.stored.length === check.edited.length && check.stored.some(hasTag)
  for (const line of traceable ? check.audit.lines : []) {
    const by = editableRuleOf(line)
    if (!by) continue
    const recorded = recordLine(line.text, context.findersFor(line.text))
    if (recorded !== check.stored[by.first] && !by.source.includes('<<%')) plain[by.first] = recorded
  }
  return { lines: check.stored, plain, at }
}
