// Keeps two tests, or two texts of one test, from sharing a golden file.

import { isSame } from '../store/change.js'
import { foldCase } from '../store/names.js'
import { GoldenError } from '../support/errors.js'
import { getOrCreate } from '../support/multimap.js'
import { toJson } from '../support/real-json.js'
import { takeBack } from './recordings.js'
import type { CheckRequest, RunningTest, TestFile } from './request.js'

const titlesByFile = new WeakMap<TestFile, Map<string, { readonly test: RunningTest; contested: boolean }>>()
const textsByAttempt = new WeakMap<object, Map<string, CheckRequest>>()

export function claimFile(request: CheckRequest): (passed: boolean) => void {
  claimTitle(request.test)
  // Under expect.poll each try brings another text.
  return request.source === 'polled' ? () => {} : claimText(request)
}

/**
 * A clash shows only when the second test of one title asks for a golden. The first then fails too, and what it
 * recorded is put back.
 */
function claimTitle(test: RunningTest): void {
  const titles = getOrCreate(titlesByFile, test.file, () => new Map())
  const claim = getOrCreate(titles, test.stem, () => ({ test, contested: false }))
  if (claim.test === test && !claim.contested) return

  const error = new GoldenError(
    `two tests have the same title, ${toJson(test.title)}, so they would share their goldens. Give each a ` +
      'title of its own. In test.each and test.for, %# adds the index, and a $variable is cut at 40 characters.',
    { file: test.testFile, line: test.line },
  )
  claim.contested = true
  takeBack(claim.test)
  claim.test.failAfterwards(error)
  throw error
}

function claimText(request: CheckRequest): (passed: boolean) => void {
  const { file } = request.location.address
  const texts = getOrCreate(textsByAttempt, request.attempt, () => new Map())
  const key = foldCase(file)
  const first = texts.get(key) ?? request
  const firstFile = first.location.address.file
  if (firstFile !== file)
    throw new GoldenError(
      `its name differs only in case from ${firstFile}. Pass another name to golden(name).`,
      { file },
    )
  // A stream gives all that it has captured so far, which may be more at each check.
  if ((request.source !== 'given' && first.source !== 'given') || isSame(request.actual, first.actual)) {
    return (passed) => {
      // After a failure the test may try again with another text, as under vi.waitFor.
      if (passed) texts.set(key, first)
    }
  }
  throw new GoldenError(
    'this test has already checked a different text against this golden. Give each text a golden of its own, ' +
      "with golden(name): golden('second.txt').match(text).",
    { file },
  )
}
