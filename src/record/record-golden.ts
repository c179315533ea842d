// The text that an update writes. Whatever is returned here has been checked against the output.

import { indexOf } from '../engine/rule-index.js'
import { editableRuleOf, type GoldenRule } from '../language/compile.js'
import { CONFLICT, joinGolden, readBack, splitGolden } from '../language/golden-text.js'
import { isLiteral } from '../language/quick-match.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { once } from '../support/once.js'
import { placeIn } from '../support/origin.js'
import { type MergeInput, mergeGolden } from './merge/merge.js'
import { applyPatch } from './merge/patch.js'
import { undoEdits } from './merge/undo-edit-callbacks.js'
import { compact, NO_EOL, recordLine, SKIP } from './record-line.js'
import type { Judgement, Note, Recorder } from './recorder.js'

export interface Recording {
  readonly content: string
  /** The new golden against the output. */
  readonly check: Judgement
  /** Messages about the merge that cannot be worked out by comparing the old and the new golden. */
  readonly notes?: readonly Note[]
}

export function recordFirst(recorder: Recorder): Recording {
  const check = checkOf(firstLines(recorder), recorder)
  if (!check.pass && recorder.hasEdits) {
    // The callbacks may add lines of their own, which the golden must then leave out.
    const merged = orRefusal(() => mergeInto(recorder.check([]), recorder))
    if ('content' in merged) return merged
  }
  return verified(check, recorder)
}

/** Records over a golden that failed, keeping all of it that still holds. */
export function recordAgain(failed: Judgement, recorder: Recorder): Recording {
  if (failed.stored.length === 0) return recordFirst(recorder)
  const plain = plainLines(failed, recorder)
  const check = plain && checkOf(plain, recorder)
  return check?.pass ? verified(check, recorder) : mergeInto(failed, recorder)
}

/** The output's lines, if neither the old nor the new golden needs a tag. Merging can then be skipped. */
function plainLines({ stored }: Judgement, recorder: Recorder): readonly string[] | undefined {
  const { output, context, hasEdits, onStore } = recorder
  if (hasEdits || onStore || !isLiteral(stored, context) || stored.some((line) => /[ \t]$/.test(line)))
    return undefined
  // Only a merge sees a slash that has become a backslash.
  if (context.usesBackslash && output.lines.some((line) => line.includes('\\'))) return undefined
  const lines = firstLines(recorder)
  const same = lines.length === output.lines.length && lines.every((line, at) => line === output.lines[at])
  return same ? lines : undefined
}

function mergeInto(failed: Judgement, recorder: Recorder): Recording {
  const { golden, stored, edited, audit, conflictLine } = failed
  const { context, output } = recorder
  if (conflictLine) throw new GoldenError(CONFLICT, placeIn(context.origin, conflictLine))
  refuseIfForbidden(failed, recorder)
  const noEol = recorder.exact ? output.unended : undefined
  const { patch, notes } = mergeGolden({ golden, audit, context, noEol, ...freshLines(recorder) })
  const storedPatch = edited === stored ? patch : undoEdits(patch, edited, stored, context.origin)
  return Object.assign(verified(checkOf(applyPatch(stored, storedPatch), recorder), recorder), { notes })
}

function checkOf(lines: readonly string[], recorder: Recorder): Judgement {
  return recorder.check(readBack(lines))
}

function verified(check: Judgement, recorder: Recorder): Recording {
  if (check.pass) {
    // Joined on first use: a report needs only the lines, and the text may be very large.
    const content = once(() => joinGolden(check.stored))
    return {
      get content(): string {
        return content()
      },
      check,
    }
  }
  refuseIfForbidden(check, recorder)
  const wayOut =
    recorder.hasEdits || recorder.onStore
      ? 'The edit and onStore callbacks must leave a recording matching its own output. Change them, or write the golden by hand.'
      : 'Edit the golden by hand, or delete it and record it again.'
  throw refusal(check, recorder, `the new golden would not match the output. ${wayOut}`)
}

/** Throws if the output has a refused line or lacks one that `using` requires: no golden could then pass. */
function refuseIfForbidden(check: Judgement, recorder: Recorder): void {
  const refused = check.audit.lines.findIndex(({ status }) => status === 'refused')
  if (refused >= 0) {
    const cause = `line ${refused + 1} of the output is refused. Correct the program, or remove the rule.`
    throw refusal(check, recorder, cause, check.audit.lines[refused]?.by?.line)
  }
  const name = check.unmet[0]?.rule.name
  if (!name) return
  const cause = `the output lacks a line that the pattern "${name}" requires. Correct the program, or the pattern.`
  throw refusal(check, recorder, cause)
}

function refusal(check: Judgement, { context }: Recorder, cause: string, line?: number): GoldenError {
  const message = `cannot update: ${cause}\n\n${check.explain().join('\n')}`
  return new GoldenError(message, placeIn(context.origin, line))
}

function plainLine(line: number, { output, dropHead, dropTail, context }: Recorder): string {
  const dropped = line < dropHead || line >= output.lines.length - dropTail
  const text = output.lines[line] as string
  return dropped ? SKIP : recordLine(text, context.findersFor(text))
}

function firstLines(recorder: Recorder): readonly string[] {
  const { output, onStore } = recorder
  const optional = indexOf(recorder.optional)
  const lines = compact(
    output.lines.map((text, line) => {
      const recorded = plainLine(line, recorder)
      return recorded !== SKIP && optional.first(text) ? undefined : recorded
    }),
  )
  if (output.unended) lines.push(NO_EOL)
  return onStore ? onStore(splitGolden(joinGolden(lines))) : lines
}

/** A merge writes each new line as a first recording would, including what `onStore` callbacks do to it. */
function freshLines(recorder: Recorder): Pick<MergeInput, 'fresh' | 'storedRule'> {
  const first = recorder.onStore && checkOf(firstLines(recorder), recorder)
  const traceable = first?.pass && first.stored.length === first.edited.length && !first.golden.nesting
  const storedRule = (line: number): GoldenRule | undefined => {
    const matched = traceable ? first.audit.lines[line] : undefined
    return matched && editableRuleOf(matched)
  }
  const fresh = (line: number): string => {
    if (traceable && first.audit.lines[line]?.by?.kind === 'skip') return SKIP
    return first?.stored[storedRule(line)?.first ?? -1] ?? plainLine(line, recorder)
  }
  return { fresh, storedRule }
}
