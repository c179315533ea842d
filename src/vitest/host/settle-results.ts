// What only the end of a run can tell about pending results. One is outdated once its test has run again without
// leaving it: the test may no longer reach that golden, and a snapshot that passes is never looked at. And it is blocked
// if test files or projects that share its golden have left different texts.

import { nameOf } from '../../store/change.js'
import { blockPending, clearPending, readablePendingIn } from '../../store/pending.js'
import { getOrCreate } from '../../support/multimap.js'
import { goldenKey, usageOf } from '../../update/usage.js'
import type { FileRun } from './file-runs.js'

const DISPUTED =
  'cannot record: the projects or test files that share it need different texts. Give each its own.'

/** By `goldenKey`, the digest of what each test file has left last. */
export function pendingLeftBy(ran: readonly FileRun[]): Map<string, Map<FileRun, unknown>> {
  const left = new Map<string, Map<FileRun, unknown>>()
  for (const run of ran)
    for (const { golden, outcome, pending } of [...run.stems.keys()].flatMap((task) => usageOf(task.meta())))
      if (outcome === 'pending')
        getOrCreate(left, goldenKey(run.module.project.config.root, golden), () => new Map()).set(
          run,
          pending,
        )
  return left
}

export function settleResults(ran: readonly FileRun[]): void {
  const roots = new Set(ran.map(({ module }) => module.project.config.root))
  const results = [...roots].flatMap(readablePendingIn)
  if (results.length === 0) return
  const [testsRun, stillFailing] = [new Set<string>(), new Set<string>()]
  for (const { module, testFile, stems } of ran) {
    const { root } = module.project.config
    for (const [task, stem] of stems) {
      if (task.type !== 'test' || !['passed', 'failed'].includes(task.result().state)) continue
      testsRun.add(goldenKey(root, `${testFile}/${stem}`))
      // Under `learn` a test passes although its golden does not fit.
      for (const { golden, outcome, mismatch, observed, proved } of usageOf(task.meta()))
        if (outcome === 'pending' || mismatch || observed || proved) stillFailing.add(goldenKey(root, golden))
    }
  }
  const left = pendingLeftBy(ran)
  for (const { address, testFile, stem, refusal } of results) {
    const key = goldenKey(address.root, nameOf(address))
    if (refusal === undefined && new Set(left.get(key)?.values()).size > 1) blockPending(address, DISPUTED)
    const hasRun = testsRun.has(goldenKey(address.root, `${testFile}/${stem}`))
    if (hasRun && !stillFailing.has(key)) clearPending(address)
  }
}
