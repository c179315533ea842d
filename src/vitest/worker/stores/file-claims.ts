// Keeps two tests, or two texts of one test, from sharing a golden.

import { foldCase } from '../../../store/names.js'
import { GoldenError } from '../../../support/errors.js'
import { failAfterwards } from '../../internals/worker-state.js'
import { type Attempt, partOf, type Test } from '../attempt.js'
import { undoWrites } from '../writes.js'
import type { CheckedOutput, GoldenLocation } from './location.js'

interface TitleClaim {
  readonly task: Test
  contested: boolean
}

const claimsByFile = new WeakMap<object, Map<string, TitleClaim>>()

export function claimFile(
  attempt: Attempt,
  location: GoldenLocation,
  use: CheckedOutput,
): (passed: boolean) => void {
  claimTitle(attempt.task, location)
  // Under expect.poll each try brings another text.
  return use.source === 'polled' ? () => {} : claimText(attempt, location, use)
}

/**
 * A clash shows only when the second test of one title asks for a golden. The first then fails too, and what it
 * recorded is put back.
 */
function claimTitle(task: Test, { stem, testFile }: GoldenLocation): void {
  const claims = claimsByFile.get(task.file) ?? new Map<string, TitleClaim>()
  const claim = claims.get(stem) ?? { task, contested: false }
  claimsByFile.set(task.file, claims.set(stem, claim))
  if (claim.task === task && !claim.contested) return

  const error = new GoldenError(
    `two tests have the same title, ${JSON.stringify(task.name)}, so they would share their goldens. Give each a ` +
      'title of its own. In test.each and test.for, %# adds the index, and a $variable is cut at 40 characters.',
    { file: testFile, line: task.location?.line },
  )
  claim.contested = true
  undoWrites(claim.task)
  failAfterwards(claim.task, error)
  throw error
}

function claimText(
  attempt: Attempt,
  { path, name: file }: GoldenLocation,
  { actual, source }: CheckedOutput,
): (passed: boolean) => void {
  // A stream gives all that it has captured so far, which may be more at each check.
  const growing = source !== 'given'
  const { texts } = partOf(attempt, 'texts', () => ({
    texts: new Map<string, { file: string; actual: string | Buffer; growing: boolean }>(),
  }))
  const first = texts.get(foldCase(path)) ?? { file, actual, growing }
  if (first.file !== file) {
    throw new GoldenError(
      `its name differs only in case from ${first.file}. Pass another name to golden(name).`,
      { file },
    )
  }
  const same =
    typeof actual === 'string'
      ? actual === first.actual
      : typeof first.actual !== 'string' && actual.equals(first.actual)
  if (same || (growing && first.growing)) {
    return (passed) => {
      // After a failure the test may try again with another text, as under vi.waitFor.
      if (passed) texts.set(foldCase(path), first)
    }
  }
  throw new GoldenError(
    'this test has already checked a different text against this golden. Give each text a golden of its own, ' +
      "with golden(name): golden('second.txt').match(text).",
    { file },
  )
}
