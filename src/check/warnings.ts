// What could hide a mistake in a check that passes. Each message is printed after the golden's name.

import { fits } from '../engine/rule.js'
import { findMarks } from '../language/find-values.js'
import { tagsIn } from '../language/scanner.js'
import { FAILED_ENDING, isFileHeading, isHeading, isTranscript } from '../language/transcript.js'
import type { Output } from '../normalize/output.js'
import type { Judgement } from '../record/recorder.js'
import { describePlace, GoldenError } from '../support/errors.js'
import { quote } from '../support/safe-text.js'
import { nearRefusals } from './near-refusals.js'
import { onlyTrueHere } from './only-true-here.js'
import { asList } from './options.js'
import type { Settings } from './settings.js'

/** A rule that fits this sample is taken to fit any line. */
export const ANY_TEXT = 'any words: 1'

/** `before` is given for a recording: the lines that the golden had. */
export function warningsOf(
  check: Judgement,
  output: Output,
  settings: Settings,
  before?: readonly string[],
): string[] {
  const refuses = settings.using || check.edited.some((line) => line.includes('@refused'))
  const warnings = refuses
    ? nearRefusals(check.golden.refused, output, settings, () => check.audit.lines)
    : []
  const nothing = whyNothingIsChecked(check, output, settings, before !== undefined)
  if (nothing && !(refuses && check.golden.refused.length > 0)) {
    const first = output.raw.trimStart().split('\n', 1)[0] as string
    warnings.push(
      `nothing is checked, as ${nothing}. The output starts with ${quote(first)}. Leave some of it to check.`,
    )
  }
  if (isTranscript(output.lines))
    warnings.push(...uncheckedEnds(check, output), ...skippedSections(check, settings))
  if (!before) return warnings
  const old = new Set(before)
  const added = check.edited.filter((line) => !old.has(line))
  return [...warnings, ...wrappedPath(output, settings), ...onlyTrueHere(added, settings)]
}

/** Outside Vitest there is no test to fail at its end, so under `strict` warnings are thrown at once. */
export function refuseIfStrict(warnings: readonly string[], { options }: Settings): void {
  if (options.strict && warnings.length > 0) {
    throw new GoldenError(warnings.map((warning) => `${describePlace(options)}: ${warning}`).join('\n'))
  }
}

function wrappedPath({ lines }: Output, { size, context }: Settings): string[] {
  const { tmpDir } = size || isTranscript(lines) ? context.variables : {}
  const countIn = (separator: string): number => lines.join(separator).split(String(tmpDir)).length
  return tmpDir && countIn('') > countIn('\n')
    ? [
        'the screen has wrapped tmpDir, so a recording would hold the path of this run. Give tty more columns.',
      ]
    : []
}

function uncheckedEnds(check: Judgement, output: Output): string[] {
  if (!output.lines.some((text) => FAILED_ENDING.test(text))) return []
  const line = check.audit.lines.find(({ text, by }) => {
    const hasOwnRule = by?.kind === 'line' && by.source.includes(`${text.split(' ')[0]} `)
    return FAILED_ENDING.test(text) && !hasOwnRule
  })
  return line
    ? [
        `a command ended with ${line.text}, and only a skip, a wildcard or an optional rule let that through. Give it a line of its own in the golden: ${line.text}, or ${line.text.replace(/ .*/, ' << ... >>]')} if the test checks it itself. Leave dropTail() out where it takes that line.`,
      ]
    : []
}

function whyNothingIsChecked(
  check: Judgement,
  output: Output,
  { options, context, using }: Settings,
  recorded: boolean,
): string | undefined {
  const rewritten = recorded || asList(options.edit).length || options.mutable?.length || options.normalize
  if (!rewritten || output.raw.trim() === '' || using?.inOrder.length || using?.continuous.length)
    return undefined
  if (output.lines.length === 0)
    return typeof options.normalize === 'function' ? 'normalize leaves nothing of the output' : undefined
  if (check.edited.length === 0)
    return using?.optional.some((rule) => fits(rule, ANY_TEXT)) ? 'an optional rule fits any line' : undefined
  const loose = context.rules.filter(({ span }) => span?.covers(ANY_TEXT, 0, ANY_TEXT.length))
  const checksSomething = (line: string): boolean => {
    const tags = tagsIn(line)
    const wild = tags.filter(
      ({ start, end }) =>
        /^<<\s*(?:\.\.\.|@skip|#.*)\s*>>$/.test(line.slice(start, end)) ||
        loose.some(({ source }) => line.startsWith(source, start)),
    )
    const covered = [...wild, ...findMarks(line, loose, tags)].reduce(
      (sum, { start, end }) => sum + end - start,
      0,
    )
    return covered < line.trim().length
  }
  if (check.edited.some(checksSomething)) return undefined
  // A golden that was written so by hand is its author's choice.
  if (loose.length > 0) return `the mutable rule ${loose[0]?.source} fits any text`
  return recorded || check.stored.some(checksSomething) ? 'the golden is all skips and wildcards' : undefined
}

/** A skip that is meant for one command's output goes on over any later command or file. */
function skippedSections(check: Judgement, { options }: Settings): string[] {
  if (!check.edited.some((line) => line.includes('@skip'))) return []
  const skipped = check.audit.lines.find(
    ({ text, by }, at) => by?.kind === 'skip' && isHeading(text) && at >= (options.dropHead ?? 0),
  )
  if (!skipped) return []
  const wayOut = isFileHeading(skipped.text) ? 'leave it out with ignore' : 'record it with output: false'
  return [
    `a skip took in ${quote(skipped.text)}, so nothing checks that it is there. Give it a line of its own in the golden, or ${wayOut}.`,
  ]
}
