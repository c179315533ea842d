// Compares what the runs printed for each golden, and plans whether to write it, keep it or give up on it.

import { describeDifferences, learnVersions } from '../../record/learn/learn.js'
import type { Finding } from '../../record/learn/write.js'
import type { GoldenAddress } from '../../store/deferred-writes.js'
import { append } from '../../support/multimap.js'
import { goldenKey, type Observation, type Usage } from '../../vitest/messages.js'
import type { LearningRun } from './runs.js'

export type Outcome =
  | { readonly kind: 'fits' }
  | { readonly kind: 'learnt'; readonly content: Buffer; readonly findings: readonly Finding[] }
  | { readonly kind: 'left'; readonly why: readonly string[] }

/** One golden, and what `learn` will do with it. */
export interface GoldenPlan extends GoldenAddress {
  readonly key: string
  readonly snapshot: Observation['snapshot']
  outcome: Outcome
}

interface CheckInRun {
  readonly run: LearningRun
  readonly root: string
  readonly usage: Usage
  readonly test: string
  readonly failed: boolean
}

export function plansOf(runs: readonly LearningRun[]): GoldenPlan[] {
  const checks = new Map<string, CheckInRun[]>()
  for (const run of runs) {
    for (const { root, name, goldens, error } of run.tests) {
      const failed = error !== undefined
      for (const usage of goldens)
        append(checks, goldenKey(root, usage.golden), { run, root, usage, test: name, failed })
    }
  }
  return [...checks].flatMap(([key, all]) => {
    const seen = ofOneRow(all.filter(({ usage }) => usage.observed))
    const { root, usage } = seen[0] ?? {}
    if (!root || !usage) return []
    const { literal, snapshot, base = null } = usage.observed ?? {}
    const failed = all.some((check) => check.failed)
    return {
      key,
      root,
      golden: usage.golden,
      literal,
      snapshot,
      base,
      outcome: outcomeOf(seen, failed, runs),
    }
  })
}

/** Rows of `test.each` that share an inline golden differ on purpose. One row is learnt; the last run checks all. */
function ofOneRow(checks: readonly CheckInRun[]): readonly CheckInRun[] {
  const { test, usage } = checks.find((check) => !check.usage.observed?.fits) ?? {}
  return usage?.observed?.literal ? checks.filter((check) => check.test === test) : checks
}

/** Whether a mutable rule or a temp directory has put a tag in it already. */
function varies(observed: Observation, before = ''): boolean {
  const old = new Set(before.split('\n'))
  return (
    observed.kind === 'text' &&
    observed.version.lines.some((line) => !old.has(line) && /<< (?::|\/|(?:osTmpDir|tmpDir) >>)/.test(line))
  )
}

function outcomeOf(checks: readonly CheckInRun[], failed: boolean, runs: readonly LearningRun[]): Outcome {
  const left = (...why: string[]): Outcome => ({ kind: 'left', why })
  const all = checks.map(({ usage }) => usage.observed as Observation)
  if (failed) return left('Its test failed for another reason.')
  if (all.every(({ fits }) => fits)) return { kind: 'fits' }
  if (!runs.every((run) => checks.some((check) => check.run === run)))
    return left('Its test did not check it in every run.')

  const bytes = all.flatMap((one) => (one.kind === 'bytes' ? one.base64 : []))
  if (bytes.length > 0) {
    const same = bytes.length === all.length && new Set(bytes).size === 1
    return same
      ? { kind: 'learnt', content: Buffer.from(bytes[0] as string, 'base64'), findings: [] }
      : left(
          'The output is binary and differs between runs. Bytes cannot be learnt: check a text made from them.',
        )
  }
  const learnt = learnVersions(all.flatMap((one) => (one.kind === 'text' ? one.version : [])))
  if (
    learnt.settled &&
    all[0]?.snapshot &&
    !all.some((one) => varies(one, all[0]?.snapshot?.golden)) &&
    learnt.findings.length === 0
  )
    return left('It does not vary, but has changed or is missing. If the new value is right, run vitest -u.')
  if (learnt.settled)
    return { kind: 'learnt', content: Buffer.from(learnt.content), findings: learnt.findings }
  const { cause, details } = describeDifferences(learnt.differences)
  return left(
    `Nothing was learnt, as ${cause}. Make the program print the same each time, or write a tag by hand.`,
    ...details,
  )
}
