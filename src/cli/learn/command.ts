import { count } from '../../report/style.js'
import { GoldenError } from '../../support/errors.js'
import { safeLine } from '../../support/safe-text.js'
import type { CommandRun, TestReport } from '../../vitest/host/command-run.js'
import { refuseNoTests, selectionOf } from '../runner.js'
import { conclude } from './conclusion.js'
import { type GoldenPlan, outcomeOfProof, plansOf, sightingsIn } from './plans.js'
import { Runner } from './runs.js'

const DEFAULT_RUNS = 3

/** Takes `--runs`, and passes the other words to Vitest. */
export async function learn(words: readonly string[]): Promise<number> {
  const { total, args } = readArguments(words)
  const runner = new Runner()
  // Nothing is written before the proof has ended, so an interrupt need only tidy up.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      runner.close()
      console.error('\nInterrupted. No golden was changed.')
      process.exit(signal === 'SIGINT' ? 130 : 143)
    })
  }
  try {
    const runs: CommandRun[] = []
    for (let number = 1; number <= total; number++) {
      runs.push(await withProgress(`Run ${number} of ${total}`, runner.run({ args, learning: {} })))
      if (number === 1) refuseEmpty(runs[0] as CommandRun, args)
    }
    const plans = plansOf(runs)
    const proof = await prove(plans, runner, args)
    return conclude(plans, runs, proof)
  } finally {
    runner.close()
  }
}

function readArguments(words: readonly string[]): { total: number; args: string[] } {
  const args = words.flatMap((word) => (word.startsWith('--runs=') ? ['--runs', word.slice(7)] : word))
  const flag = args.indexOf('--runs')
  const given = flag < 0 ? String(DEFAULT_RUNS) : (args.splice(flag, 2)[1] ?? '')
  if (/^\d+$/.test(given) && Number(given) >= 2) return { total: Number(given), args }
  throw new GoldenError(
    `--runs takes a whole number from 2, as learning compares runs, but got "${safeLine(given)}".`,
  )
}

async function withProgress(title: string, running: Promise<CommandRun>): Promise<CommandRun> {
  process.stdout.write(`${title} ... `)
  const run = await running.catch((error: unknown) => {
    console.log('stopped')
    throw error
  })
  const failed = run.tests.filter(({ error }) => error !== undefined).length
  console.log(`${count(run.tests.length, 'test')}${failed > 0 ? `, ${failed} failed` : ''}`)
  return run
}

function refuseEmpty(run: CommandRun, args: readonly string[]): void {
  refuseNoTests(run, args)
  if (run.tests.every(({ goldens, error }) => goldens.length === 0 && error === undefined)) {
    throw new GoldenError(
      `no test that matches ${selectionOf(args)} checks a golden, so there is nothing to learn. For Vitest's own snapshots, add the plugin golden({ snapshots: true }).`,
    )
  }
}

/** Runs the tests once more against what was learnt, and gives up on each golden whose test then fails. */
async function prove(
  plans: readonly GoldenPlan[],
  runner: Runner,
  args: readonly string[],
): Promise<readonly TestReport[]> {
  const learnt = plans.flatMap((plan) => (plan.outcome.kind === 'learnt' ? { plan, ...plan.outcome } : []))
  if (learnt.length === 0) return []
  const candidates = Object.fromEntries(
    learnt.map(({ plan, content }) => [plan.key, content.toString('base64')]),
  )
  const run = await withProgress('Proof', runner.run({ args, learning: { candidates } }))
  const sightings = sightingsIn([run])
  for (const { plan, findings } of learnt)
    plan.outcome = outcomeOfProof(plan, findings, sightings.get(plan.key) ?? [])
  return run.tests
}
