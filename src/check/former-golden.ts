import { literalsOf } from '../engine/line-pattern.js'
import { rulesOf } from '../engine/rule.js'
import { splitGolden } from '../language/golden-text.js'
import type { Output } from '../normalize/output.js'
import { decodeGolden } from '../store/decode.js'
import { readIfExists } from '../store/files.js'
import type { Candidate } from '../store/renames.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { Check } from './check.js'
import { outputOf, type Settings } from './settings.js'
import { type Failure, type NewGolden, newGolden } from './stored-golden.js'

/** Makes a missing golden's recording start from the one under the test's old name, to keep its hand edits. */
export function startingFromFormerGolden(
  failure: Failure,
  candidates: readonly Candidate[],
  actual: string | Buffer,
  settings: Settings,
): Failure {
  if (typeof actual !== 'string' || candidates.length === 0) return failure
  const output = outputOf(actual, settings)
  for (const candidate of candidates) {
    const { path } = candidate
    const content = orRefusal(() => readIfExists(path, path, settings.maxBytes))
    if (content instanceof GoldenError || !content?.includes('<<')) continue
    const found = orRefusal(() => recordOver(candidate, content, output, settings))
    if (found && !(found instanceof GoldenError))
      return { ...failure, recording: () => found, adopted: { path, content } }
  }
  return failure
}

/** Undefined unless the candidate matches the output or, if it has the same title, half of its lines do. */
function recordOver(
  { path, sameTitle }: Candidate,
  content: Buffer,
  output: Output,
  settings: Settings,
): NewGolden | undefined {
  const check = new Check(splitGolden(decodeGolden(content, path)), output, settings)
  const rules = check.golden.steps.flatMap(rulesOf)
  if (check.pass) {
    // A golden that is all wildcards matches any test, so a match does not show that it was this test's.
    const telling = sameTitle || rules.some(({ pattern }) => /\S/.test(literalsOf(pattern).join('')))
    return telling ? { content, check, captures: check.captures, warnings: () => [] } : undefined
  }
  if (!sameTitle || 2 * check.audit.missing.length > rules.length) return undefined
  return newGolden(check.recordAgain(), output, settings, check.edited)
}
