// `--run`: runs the tests so that every mismatch leaves a pending result.

import { pendingInAll } from '../housekeeping/pending-results.js'
import { count } from '../report/style.js'
import { nameOf } from '../store/change.js'
import type { Pending } from '../store/pending.js'
import { firstLine } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { goldenKey } from '../update/usage.js'
import type { Progress } from '../vitest/host/command-run.js'
import { select } from './pending.js'
import { refuseNoTests, runTests } from './runner.js'

const MAX_FAILURES = 10
/** Without a terminal, progress is a new line each time. */
const PAUSE_MS = 5000

export interface Selection {
  readonly selected: readonly Pending[]
  /** False if some test failed for another reason, and so may not have reached all its checks. */
  readonly isComplete: boolean
}

/** The results that these paths select or, with `--run`, that a run with these words leaves. */
export async function selectOrRun(words: readonly string[], run: unknown): Promise<Selection> {
  if (!run) return { selected: select(words, { quiet: true }), isComplete: true }
  const report = await runTests({ args: words }, { onProgress: progressPrinter() }).finally(() => {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K')
  })
  refuseNoTests(report, words)
  const { tests } = report
  console.error(`Ran ${count(tests.filter(({ isNoTest }) => !isNoTest).length, 'test')}.`)
  const failures = tests.filter(({ error, hasOnlyPending }) => error !== undefined && !hasOnlyPending)
  if (failures.length > 0)
    console.error(
      `${count(failures.length, 'test')} failed for another reason, so some results may be missing:`,
    )
  for (const { name, error = '' } of failures.slice(0, MAX_FAILURES))
    console.error(`  ${safeLine(name)}\n    ${safeLine(firstLine(error))}`)
  if (failures.length > MAX_FAILURES) console.error(`  and ${failures.length - MAX_FAILURES} more`)
  console.error('')

  const left = tests.flatMap(({ root, goldens }) =>
    goldens.flatMap(({ golden, outcome }) => (outcome === 'pending' ? { root, golden } : [])),
  )
  const keys = new Set(left.map(({ root, golden }) => goldenKey(root, golden)))
  const selected = pendingInAll(new Set(left.map(({ root }) => root))).filter(({ address }) =>
    keys.has(goldenKey(address.root, nameOf(address))),
  )
  return { selected, isComplete: failures.length === 0 }
}

function progressPrinter(): (progress: Progress) => void {
  let last = Number.NEGATIVE_INFINITY
  return ({ done, total }) => {
    const text = `Running tests: ${done} of ${count(total, 'file')}`
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`)
    else if (performance.now() - last > PAUSE_MS) {
      last = performance.now()
      console.error(text)
    }
  }
}
