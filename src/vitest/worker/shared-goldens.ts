// Keeps two tests, or two texts of one test, from sharing a golden.

import { foldCase } from '../../store/names.js'
import { GoldenError } from '../../support/errors.js'
import { rmSync } from '../../support/real-fs.js'
import { failAfterwards } from '../internals/worker-state.js'
import type { Location } from './locate-golden.js'
import { type Attempt, partOf, type Test } from './running-test.js'

interface Claim {
  readonly task: Test
  /** The goldens that the test has written over, with what they held. */
  readonly before: Map<Location, Buffer | undefined>
  contested: boolean
}

const claimsByFile = new WeakMap<object, Map<string, Claim>>()

/**
 * Only when a second test of the same title asks for a golden is it known that both do.
 * The first then fails too, and what it recorded is put back.
 */
export function claimTitle(task: Test, { stem, testFile }: Location): Claim {
  const claims = claimsByFile.get(task.file) ?? new Map<string, Claim>()
  const claim = claims.get(stem) ?? { task, before: new Map(), contested: false }
  claimsByFile.set(task.file, claims.set(stem, claim))
  if (claim.task === task && !claim.contested) return claim

  const error = new GoldenError(
    `two tests have the same title, ${JSON.stringify(task.name)}, so they would share their goldens. Give each a ` +
      'title of its own. In test.each and test.for, %# adds the index, and a $variable is cut at 40 characters.',
    { file: testFile, line: task.location?.line },
  )
  claim.contested = true
  for (const [{ path, store }, content] of [...claim.before].reverse()) {
    if (content) store.write(content)
    else rmSync(path, { force: true })
  }
  claim.before.clear()
  failAfterwards(claim.task, error)
  throw error
}

export function claimText(attempt: Attempt, { path, file }: Location, actual: string | Buffer): void {
  const { texts } = partOf(attempt, 'texts', () => ({
    texts: new Map<string, { file: string; actual: string | Buffer }>(),
  }))
  const first = texts.get(foldCase(path)) ?? { file, actual }
  texts.set(foldCase(path), first)
  if (first.file !== file) {
    throw new GoldenError(
      `its name differs only in case from ${first.file}. Pass another name to golden(name).`,
      { file },
    )
  }
  if (
    typeof actual === 'string'
      ? actual === first.actual
      : typeof first.actual !== 'string' && actual.equals(first.actual)
  )
    return
  throw new GoldenError(
    'this test has already checked a different text against this golden. Give each text a golden of its own, ' +
      "with golden(name): golden('second.txt').match(text).",
    { file },
  )
}
