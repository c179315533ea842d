// The end of `learn`: writes the goldens that passed the last run, and prints what happened to each.

import { styleOf } from '../../check/report-style.js'
import { apply } from '../../store/apply.js'
import { type Change, isLiteral, textOf } from '../../store/change.js'
import { clearPending } from '../../store/pending.js'
import { fromWorkingDirectory, Stores, shownName } from '../../store/stores.js'
import { safeLine } from '../../support/safe-text.js'
import type { CommandRun, TestReport } from '../../vitest/host/command-run.js'
import { EXIT } from '../command.js'
import { describeChange } from '../diff.js'
import { describeFindings, describeNewWords } from './findings.js'
import type { GoldenPlan, Outcome } from './plans.js'

/** Returns the exit code. */
export function conclude(
  plans: readonly GoldenPlan[],
  runs: readonly CommandRun[],
  proof: readonly TestReport[],
): number {
  const style = styleOf()
  const indent = (lines: readonly string[]): string =>
    lines
      .map((line) => (line ? `\n  ${line}` : '\n'))
      .join('')
      .trimEnd()
  const written = write(plans)
  for (const plan of plans) {
    const name = shownName(plan.address)
    // The line in a literal's name is stale once those above it have been written.
    const what = isLiteral(plan.address)
      ? `a literal in ${safeLine(fromWorkingDirectory(plan.address), 500)}`
      : name
    if (plan.outcome.kind === 'proved')
      console.log(`\n${style.added('Wrote')} ${what}${indent(written.get(plan) ?? [])}`)
    if (plan.outcome.kind === 'left')
      console.log(`\n${style.removed('Left as it was:')} ${name}${indent(plan.outcome.why)}`)
  }
  const failures = new Map(
    runs
      .flatMap(({ tests }) => tests)
      .flatMap(({ name, error }) => (error === undefined ? [] : [[name, error]])),
  )
  for (const [name, error] of failures) {
    const lines = error.split('\n', 30).map((line) => safeLine(line))
    console.log(`\n${style.removed('Failed:')} ${safeLine(name)}${indent(lines)}`)
  }
  if (runs.some(({ hasFailedSnapshots }) => hasFailedSnapshots))
    console.log("\nTo learn Vitest's own snapshots, add the plugin golden({ snapshots: true }).")
  for (const { name, warnings } of proof)
    for (const warning of warnings)
      console.log(`\n${style.warning('Warning in')} ${safeLine(name)}${indent([warning])}`)

  const having = (kind: Outcome['kind']): number =>
    plans.filter(({ outcome }) => outcome.kind === kind).length
  console.log(`\n${having('proved')} written, ${having('fits')} already fitting, ${having('left')} left.`)
  return having('left') + failures.size > 0 ? EXIT.mismatch : EXIT.ok
}

/** Writes what was learnt, and returns what to say of each. A golden that cannot be written gets another outcome. */
function write(plans: readonly GoldenPlan[]): Map<GoldenPlan, string[]> {
  const before = new Stores()
  const proved = plans.flatMap((plan) =>
    plan.outcome.kind === 'proved'
      ? { plan, ...plan.outcome, diff: describeDiff(plan.outcome.change, before) }
      : [],
  )
  const refused = apply(proved.map(({ change }) => change))
  const after = new Stores()
  const said = new Map<GoldenPlan, string[]>()
  for (const { plan, change, findings, notes, diff } of proved) {
    const refusal = refused.get(change)
    if (refusal) plan.outcome = { kind: 'left', why: [refusal.message] }
    else {
      clearPending(change.address)
      said.set(plan, [...describeFindings(findings, after.originOf(change.address)), ...notes, ...diff])
    }
  }
  return said
}

/** Learning trusts the output as an update does, so the user is shown the diff to spot a real change. */
function describeDiff(change: Change, stores: Stores): string[] {
  const { before, after = '' } = change
  if (before === undefined) return []
  return [
    ...describeNewWords(textOf(before), textOf(after)),
    '',
    ...describeChange(change, stores, styleOf()),
  ]
}
