// The text that an update writes. Whatever is returned here has been checked against the output.

import { applyCallbacks } from '../check/callbacks.js'
import { Check, CONFLICT } from '../check/check.js'
import { differences } from '../check/differences.js'
import type { Settings } from '../check/settings.js'
import { indexOf } from '../engine/rule-index.js'
import { type GoldenRule, isGoldenRule } from '../language/compile.js'
import { joinGolden, splitGolden } from '../language/golden-text.js'
import type { Output } from '../normalize/output.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { type MergeInput, mergeGolden } from './merge/merge.js'
import { applyPatch } from './merge/patch.js'
import { undoEdits } from './merge/undo-edit-callbacks.js'
import { compact, NO_EOL, recordLine, SKIP } from './record-line.js'

export interface Recording {
  readonly content: string
  readonly captures: Record<string, string>
}

export function recordFirst(output: Output, settings: Settings): Recording {
  const check = checkOf(firstLines(output, settings), output, settings)
  if (!check.pass && settings.options.edit?.length) {
    // The callbacks may add lines of their own, which the golden must then leave out.
    const merged = orRefusal(() => mergeInto(new Check([], output, settings)))
    if ('content' in merged) return merged
  }
  return verified(check)
}

/** Records over a golden that failed, keeping all of it that still holds. */
export function recordAgain(failed: Check): Recording {
  return failed.stored.length === 0 ? recordFirst(failed.output, failed.settings) : mergeInto(failed)
}

function mergeInto(failed: Check): Recording {
  const { output, settings, stored, edited, audit, conflictLine } = failed
  const { context } = settings
  if (conflictLine) throw new GoldenError(CONFLICT, { file: context.file, line: conflictLine })
  refuseIfForbidden(failed)
  const noEol = settings.exact ? output.unended : undefined
  const patch = mergeGolden({
    golden: failed.golden,
    audit,
    context,
    noEol,
    ...freshLines(output, settings),
  })
  const lines = applyPatch(stored, edited === stored ? patch : undoEdits(patch, edited, stored, context.file))
  return verified(checkOf(lines, output, settings))
}

function checkOf(lines: readonly string[], output: Output, settings: Settings): Check {
  return new Check(splitGolden(joinGolden(lines)), output, settings)
}

function verified(check: Check): Recording {
  if (check.pass) return { content: joinGolden(check.stored), captures: check.captures }
  refuseIfForbidden(check)
  const { edit = [], onStore = [] } = check.settings.options
  const wayOut =
    edit.length + onStore.length > 0
      ? 'The edit and onStore callbacks must leave a recording matching its own output. Change them, or write the golden by hand.'
      : 'Edit the golden by hand, or delete it and record it again.'
  throw refusal(check, `the new golden would not match the output. ${wayOut}`)
}

/** No golden could make up for a refused line, or for a rule of a `using` pattern. */
function refuseIfForbidden(check: Check): void {
  const refused = check.audit.lines.findIndex(({ status }) => status === 'refused')
  if (refused >= 0) {
    const cause = `line ${refused + 1} of the output is refused. Correct the program, or remove the rule.`
    throw refusal(check, cause, check.audit.lines[refused]?.by?.line)
  }
  const name = check.unmet[0]?.rule.name
  if (name)
    throw refusal(
      check,
      `the output lacks a line that the pattern "${name}" requires. Correct the program, or the pattern.`,
    )
}

function refusal(check: Check, cause: string, line?: number): GoldenError {
  return new GoldenError(`cannot update: ${cause}\n\n${differences(check).join('\n')}`, {
    file: check.settings.context.file,
    line,
  })
}

function plainLine({ lines }: Output, line: number, { options, context }: Settings): string {
  const dropped = line < (options.dropHead ?? 0) || line >= lines.length - (options.dropTail ?? 0)
  return dropped ? SKIP : recordLine(lines[line] as string, context.finders)
}

function firstLines(output: Output, settings: Settings): readonly string[] {
  const optional = indexOf(settings.using?.optional ?? [])
  const lines = compact(
    output.lines.map((text, line) => {
      const recorded = plainLine(output, line, settings)
      return recorded !== SKIP && optional.first(text) ? undefined : recorded
    }),
  )
  if (output.unended) lines.push(NO_EOL)
  return applyCallbacks(splitGolden(joinGolden(lines)), 'onStore', settings)
}

/** A new line is written as a first recording would have it, after the `onStore` callbacks too. */
function freshLines(output: Output, settings: Settings): Pick<MergeInput, 'fresh' | 'storedRule'> {
  const first = settings.options.onStore?.length
    ? checkOf(firstLines(output, settings), output, settings)
    : undefined
  const traceable = first?.pass && first.stored.length === first.edited.length && !first.golden.nesting
  const storedRule = (line: number): GoldenRule | undefined => {
    const { status, by } = (traceable && first.audit.lines[line]) || {}
    return status === 'expected' && by?.kind === 'line' && isGoldenRule(by) && !by.fixed ? by : undefined
  }
  const fresh = (line: number): string => {
    if (traceable && first.audit.lines[line]?.by?.kind === 'skip') return SKIP
    return first?.stored[storedRule(line)?.first ?? -1] ?? plainLine(output, line, settings)
  }
  return { fresh, storedRule }
}
