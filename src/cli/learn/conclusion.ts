// The end of `learn`: writes the goldens that passed the last run, and prints what happened to each.

import { styleOf } from '../../check/report-style.js'
import { updateNotes } from '../../check/update-notes.js'
import { discardPending } from '../../housekeeping/pending-results.js'
import { isText, withLineEndsOf } from '../../store/decode.js'
import { OpenGoldens, shownName, writeAll } from '../../store/deferred-writes.js'
import { fromHere } from '../../store/files.js'
import { GoldenError, orRefusal } from '../../support/errors.js'
import type { Origin } from '../../support/origin.js'
import { fileOrigin, shownLine } from '../../support/origin.js'
import { safeLine } from '../../support/safe-text.js'
import type { TestReport } from '../../vitest/host/learning-run.js'
import { EXIT } from '../command.js'
import { changes } from '../diff.js'
import { describeFindings, describeNewWords } from './findings.js'
import type { GoldenPlan, Outcome } from './plans.js'
import type { LearningRun } from './runs.js'

/** Returns the exit code. */
export function conclude(
  plans: readonly GoldenPlan[],
  runs: readonly LearningRun[],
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
    const name = safeLine(nameOf(plan), 500)
    if (plan.outcome.kind === 'learnt')
      console.log(
        `\n${style.added('Wrote')} ${plan.literal ? `a literal in ${safeLine(fromHere(plan.root, plan.literal.file), 500)}` : name}${indent(written.get(plan) ?? [])}`,
      )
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
  if ([...failures.values()].some((error) => /^Snapshot `.*` mismatched$/m.test(error)))
    console.log("\nTo learn Vitest's own snapshots, add the plugin golden({ snapshots: true }).")
  for (const { name, warnings } of proof)
    for (const warning of warnings)
      console.log(`\n${style.warning('Warning in')} ${safeLine(name)}${indent([warning])}`)

  const having = (kind: Outcome['kind']): number =>
    plans.filter(({ outcome }) => outcome.kind === kind).length
  console.log(`\n${having('learnt')} written, ${having('fits')} already fitting, ${having('left')} left.`)
  return having('left') + failures.size > 0 ? EXIT.mismatch : EXIT.ok
}

/** Writes what was learnt, and returns what to say of each. A golden that cannot be written gets another outcome. */
function write(plans: readonly GoldenPlan[]): Map<GoldenPlan, string[]> {
  const before = new OpenGoldens()
  const writes = plans.flatMap((plan) => {
    if (plan.outcome.kind !== 'learnt' || plan.snapshot) return []
    const { findings } = plan.outcome
    let { content } = plan.outcome
    const notes = orRefusal(() => {
      const { origin, read } = before.open(plan)
      if (isText(content)) content = Buffer.from(withLineEndsOf(read(), String(content)))
      return describeChanges(origin, read(), content)
    })
    return { ...plan, plan, content, findings, notes: notes instanceof GoldenError ? [] : notes }
  })
  const refused = writeAll(writes)
  for (const [{ plan }, { message }] of refused) plan.outcome = { kind: 'left', why: [message] }
  const after = new OpenGoldens()
  const said = new Map<GoldenPlan, string[]>()
  for (const { plan, notes, findings } of writes.filter((one) => !refused.has(one))) {
    discardPending(plan)
    said.set(plan, [...describeFindings(findings, after.open(plan).origin), ...notes])
  }
  for (const plan of plans) {
    if (plan.outcome.kind !== 'learnt' || !plan.snapshot) continue
    const origin = fileOrigin(nameOf(plan))
    const golden = plan.snapshot.golden === undefined ? undefined : Buffer.from(plan.snapshot.golden)
    said.set(plan, [
      ...describeFindings(plan.outcome.findings, origin),
      ...describeChanges(origin, golden, plan.outcome.content),
    ])
  }
  return said
}

/** Learning trusts the output as an update does, so the user is shown the diff to spot a real change. */
function describeChanges(origin: Origin, golden: Buffer | undefined, result: Buffer): string[] {
  if (!golden) return []
  const style = { ...styleOf(), above: shownLine(origin, 0) }
  return [
    ...updateNotes(origin, golden, result),
    ...describeNewWords(String(golden), String(result)),
    '',
    ...changes({ golden, result }, origin.name, style, 'short'),
  ]
}

/** A snapshot's name ends in its key, which is no path. */
function nameOf(plan: GoldenPlan): string {
  const [file = '', ...key] = plan.snapshot ? plan.golden.split(' > ') : [plan.golden]
  return [shownName({ root: plan.root, golden: file }), ...key].join(' > ')
}
