// Keeps two tests, or two texts of one test, from sharing a golden.

import { foldCase } from '../../store/names.js'
import { GoldenError } from '../../support/errors.js'
import { failAfterwards } from '../internals/worker-state.js'
import { type Attempt, partOf, type Test } from './attempt.js'
import type { Location } from './locate-golden.js'
import { undoWrites } from './writes.js'

interface Claim {
  readonly task: Test
  contested: boolean
}

const claimsByFile = new WeakMap<object, Map<string, Claim>>()

/**
 * Only when a second test of the same title asks for a golden is it known that both do.
 * The first then fails too, and what it recorded is put back.
 */
export function claimTitle(task: Test, { stem, testFile }: Location): void {
  const claims = claimsByFile.get(task.file) ?? new Map<string, Claim>()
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

/** With `growing`, the text is all that a stream has captured so far, and may be longer at each check. */
export function claimText(
  attempt: Attempt,
  { path, file }: Location,
  actual: string | Buffer,
  growing: boolean,
): () => void {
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
  // Only a text that passes holds the golden, so that a retry may bring another.
  if (same || (growing && first.growing)) return () => void texts.set(foldCase(path), first)
  throw new GoldenError(
    'this test has already checked a different text against this golden. Give each text a golden of its own, ' +
      "with golden(name): golden('second.txt').match(text).",
    { file },
  )
}

/** Why an inline golden cannot be given this content. What earlier rows have recorded for it is then taken back. */
export function refusalOfInline(
  task: Test,
  { site, file }: Location,
  content: string | Buffer,
): GoldenError | undefined {
  const refusal = site?.refusalOf(content, task)
  if (!site || !refusal) return undefined
  for (const row of new Set([task, ...site.tasks.reverse()]))
    if (undoWrites(row, file) && row !== task) failAfterwards(row, refusal)
  return refusal
}
