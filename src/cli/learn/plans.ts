// Compares what the runs printed for each golden, and plans whether to write it, keep it or give up on it.

import { describeDifferences, learnVersions } from '../../record/learn/learn.js'
import type { Finding } from '../../record/learn/write.js'
import { type Address, type Change, isLiteral, isSnapshot } from '../../store/change.js'
import { digestOrNull } from '../../store/pending.js'
import { append } from '../../support/multimap.js'
import { goldenKey, type Observation, type Usage } from '../../update/usage.js'
import type { CommandRun, TestReport } from '../../vitest/host/command-run.js'

export type Outcome =
  | { readonly kind: 'fits' }
  | { readonly kind: 'learnt'; readonly content: Buffer; readonly findings: readonly Finding[] }
  | {
      readonly kind: 'proved'
      readonly change: Change
      readonly findings: readonly Finding[]
      readonly notes: readonly string[]
    }
  | { readonly kind: 'left'; readonly why: readonly string[] }

/** One golden, and what `learn` will do with it. */
export interface GoldenPlan {
  readonly key: string
  readonly address: Address
  /** The digest of the text that was learnt from. */
  readonly base: string | null
  outcome: Outcome
}

/** One test's use of a golden in one run. */
interface Sighting {
  readonly run: CommandRun
  readonly test: TestReport
  readonly usage: Usage
}

const left = (...why: string[]): Outcome => ({ kind: 'left', why })

/** By the key of their golden. */
export function sightingsIn(runs: readonly CommandRun[]): Map<string, Sighting[]> {
  const sightings = new Map<string, Sighting[]>()
  for (const run of runs)
    for (const test of run.tests)
      for (const usage of test.goldens)
        append(sightings, goldenKey(test.root, usage.golden), { run, test, usage })
  return sightings
}

export function plansOf(runs: readonly CommandRun[]): GoldenPlan[] {
  return [...sightingsIn(runs)].flatMap(([key, all]) => {
    const seen = ofOneRow(all.filter(({ usage }) => usage.observed))
    const first = seen[0]?.usage.observed
    if (!first) return []
    const failed = all.some(({ test }) => test.error !== undefined)
    return { key, address: first.address, base: first.base, outcome: outcomeOf(seen, failed, runs) }
  })
}

/** Rows of `test.each` that share a literal differ on purpose. One row is learnt; the last run checks all. */
function ofOneRow(sightings: readonly Sighting[]): readonly Sighting[] {
  const misfit = sightings.find(({ usage }) => !usage.observed?.fits)
  const address = misfit?.usage.observed?.address
  return address && isLiteral(address)
    ? sightings.filter(({ test }) => test.name === misfit.test.name)
    : sightings
}

/** What the last run has shown of a learnt golden. */
export function outcomeOfProof(
  { address, base }: GoldenPlan,
  findings: readonly Finding[],
  sightings: readonly Sighting[],
): Outcome {
  const error = sightings.find(({ test }) => test.error !== undefined)?.test.error
  if (error !== undefined) {
    const rows = isLiteral(address) ? ' If rows share this call, pass what differs in vars.' : ''
    const why = `Its test failed with what was learnt. If it varies rarely, more runs may help: --runs 10.${rows}`
    return left(why, '', ...error.split('\n'))
  }
  const { proved: change, notes = [] } = sightings.find(({ usage }) => usage.proved)?.usage ?? {}
  if (!change) return left('Its test did not check it in the last run.')
  if (digestOrNull(change.before) !== base) return left('It was edited while the tests ran. Learn again.')
  return { kind: 'proved', change, findings, notes }
}

function outcomeOf(checks: readonly Sighting[], failed: boolean, runs: readonly CommandRun[]): Outcome {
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
  const varies = all.some((one) => one.kind === 'text' && one.hasNewTag)
  if (
    learnt.settled &&
    checks.some(({ usage }) => isSnapshot(usage)) &&
    !varies &&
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
