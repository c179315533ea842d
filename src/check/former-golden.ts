// A renamed test finds its golden missing. Its recording starts from the one under its old name, to keep the hand edits.
import { literalsOf } from '../engine/line-pattern.js'
import { type Rule, rulesOf } from '../engine/rule.js'
import { joinGolden } from '../language/golden-text.js'
import type { Judgement } from '../record/recorder.js'
import { bytesOf, type Content } from '../store/change.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import type { Origin } from '../support/origin.js'
import { checkStored, type Subject } from './stored.js'
import { type Failure, type NewGolden, requireRecording } from './verdict.js'

/** A golden that no test uses any more. */
export interface FormerGolden {
  readonly origin: Origin
  readonly sameTitle: boolean
  read(): Content | undefined
}

export function startingFromFormerGolden(
  failure: Failure,
  candidates: readonly FormerGolden[],
  subject: Subject,
): Failure {
  for (const candidate of typeof subject.actual === 'string' ? candidates : []) {
    const found = orRefusal(() => recordOver(candidate, subject))
    if (!found || found instanceof GoldenError) continue
    // A literal cannot have a file's encoding or line ends.
    const content =
      subject.settings.kind === 'inline-golden' ? joinGolden(found.check?.stored ?? []) : found.content
    return { ...failure, recording: () => ({ ...found, content }), adopted: candidate.origin }
  }
  return failure
}

/** Undefined unless the candidate has tags, and matches the output or, if it has the same title, half of its lines do. */
function recordOver({ read, sameTitle }: FormerGolden, subject: Subject): NewGolden | undefined {
  const content = read()
  if (content === undefined || !bytesOf(content).includes('<<')) return undefined
  const verdict = checkStored(content, subject)
  const { check } = verdict
  if (!check) return undefined
  if (verdict.pass) {
    // A golden that is all wildcards matches any test, so a match does not show that it was this test's.
    const telling = sameTitle || rulesIn(check).some(({ pattern }) => /\S/.test(literalsOf(pattern).join('')))
    return telling
      ? { content, check, captures: verdict.captures, warnings: () => [], dropped: () => [] }
      : undefined
  }
  return sameTitle && 2 * check.audit.missing.length <= rulesIn(check).length
    ? requireRecording(verdict)
    : undefined
}

function rulesIn({ golden }: Judgement): Rule[] {
  return golden.steps.flatMap(rulesOf)
}
