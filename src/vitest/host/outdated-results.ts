// A pending result is outdated once its test has run again without leaving it. The test itself cannot always tell: it
// may no longer reach that golden, and a snapshot that passes is never looked at.

import { nameOf } from '../../store/change.js'
import { clearPending, readablePendingIn } from '../../store/pending.js'
import { goldenKey, usageOf } from '../../update/usage.js'
import type { FileRun } from './file-runs.js'

export function clearOutdatedResults(ran: readonly FileRun[]): void {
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
  for (const { address, testFile, stem } of results) {
    const hasRun = testsRun.has(goldenKey(address.root, `${testFile}/${stem}`))
    if (hasRun && !stillFailing.has(goldenKey(address.root, nameOf(address)))) clearPending(address)
  }
}
