import { count } from '../../report/style.js'
import { GoldenError } from '../../support/errors.js'
import { safeLine } from '../../support/safe-text.js'
import type { TestReport } from '../../vitest/host/learning-run.js'
import { goldenKey } from '../../vitest/messages.js'
import { conclude } from './conclusion.js'
import { type GoldenPlan, plansOf } from './plans.js'
import { type LearningRun, Runner } from './runs.js'

const DEFAULT_RUNS = 3

/** Takes `--runs`, and passes the other words to Vitest. */
export async function learn(words: readonly string[]): Promise<number> {
  const { total, args } = readArguments(words)
  const runner = new Runner()
  // Nothing is written before the proof has ended, so an interrupt need only tidy up.
  let afterInterrupt = 'No golden was changed.'
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      runner.close()
      console.error(`\nInterrupted. ${afterInterrupt}`)
      process.exit(signal === 'SIGINT' ? 130 : 143)
    })
  }
  try {
    const runs: LearningRun[] = []
    for (let number = 1; number <= total; number++) {
      runs.push(await withProgress(`Run ${number} of ${total}`, runner.run({ args })))
      if (number === 1) refuseEmpty(runs[0] as LearningRun, args)
    }
    const plans = plansOf(runs)
    const proof = await prove(plans, runner, args)
    afterInterrupt = 'Vitest may have written some of its snapshots. No other golden was changed.'
    await writeSnapshots(plans, runner, args)
    await confirmInlineSnapshots(plans, runner, args)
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

async function withProgress(title: string, running: Promise<LearningRun>): Promise<LearningRun> {
  process.stdout.write(`${title} ... `)
  const run = await running.catch((error: unknown) => {
    console.log('stopped')
    throw error
  })
  const failed = run.tests.filter(({ error }) => error !== undefined).length
  console.log(`${count(run.tests.length, 'test')}${failed > 0 ? `, ${failed} failed` : ''}`)
  return run
}

function refuseEmpty({ tests }: LearningRun, args: readonly string[]): void {
  const selection = args.length > 0 ? `"${safeLine(args.join(' '))}"` : "the project's config"
  if (tests.length === 0)
    throw new GoldenError(`no test matches ${selection}. Name a test file, as you would for vitest run.`)
  if (tests.every(({ goldens, error }) => goldens.length === 0 && error === undefined)) {
    throw new GoldenError(
      `no test that matches ${selection} checks a golden, so there is nothing to learn. For Vitest's own snapshots, add the plugin golden({ snapshots: true }).`,
    )
  }
}

/** Runs the tests once more against what was learnt, and gives up on each golden whose test then fails. */
async function prove(
  plans: readonly GoldenPlan[],
  runner: Runner,
  args: readonly string[],
): Promise<readonly TestReport[]> {
  const candidates = candidatesOf(plans)
  if (Object.keys(candidates).length === 0) return []
  const { tests } = await withProgress('Proof', runner.run({ args, candidates }))
  const users = new Map<string, TestReport>()
  for (const test of tests) {
    for (const { golden } of test.goldens)
      if (!users.get(goldenKey(test.root, golden))?.error) users.set(goldenKey(test.root, golden), test)
  }
  for (const plan of plans.filter(({ outcome }) => outcome.kind === 'learnt')) {
    const test = users.get(plan.key)
    if (test && test.error === undefined) continue
    const why = test
      ? `Its test failed with what was learnt. If it varies rarely, more runs may help: --runs 10.${plan.literal ? ' If rows share this call, pass what differs in vars.' : ''}`
      : 'Its test did not check it in the last run.'
    plan.outcome = { kind: 'left', why: [why, '', ...(test?.error?.split('\n') ?? [])] }
  }
  return tests
}

function candidatesOf(plans: readonly GoldenPlan[]): Record<string, string> {
  return Object.fromEntries(
    plans.flatMap(({ key, outcome }) =>
      outcome.kind === 'learnt' ? [[key, outcome.content.toString('base64')]] : [],
    ),
  )
}

/** Vitest writes its snapshots itself, which takes one more run. */
async function writeSnapshots(
  plans: readonly GoldenPlan[],
  runner: Runner,
  args: readonly string[],
): Promise<void> {
  const learnt = plans.filter(({ snapshot, outcome }) => snapshot && outcome.kind === 'learnt')
  if (learnt.length === 0) return
  const bases = Object.fromEntries(learnt.map(({ key, base }) => [key, base]))
  const { tests } = await withProgress(
    'Writing',
    runner.run({ args, candidates: candidatesOf(learnt), writeSnapshots: bases }),
  )
  const written = new Set(
    tests.flatMap(({ root, goldens }) =>
      goldens.flatMap(({ golden, outcome }) => (outcome ? goldenKey(root, golden) : [])),
    ),
  )
  for (const plan of learnt.filter(({ key }) => !written.has(key))) {
    const test = tests.find(({ root, goldens }) =>
      goldens.some(({ golden }) => goldenKey(root, golden) === plan.key),
    )
    plan.outcome = {
      kind: 'left',
      why: [
        'It did not pass in the run that was to write it. More runs may help: --runs 10.',
        '',
        ...(test?.error?.split('\n') ?? []),
      ],
    }
  }
}

/** Where Vitest cannot find the call of an inline snapshot, it says nothing and writes nothing. */
async function confirmInlineSnapshots(
  plans: readonly GoldenPlan[],
  runner: Runner,
  args: readonly string[],
): Promise<void> {
  const written = plans.filter(({ snapshot, outcome }) => snapshot?.isInline && outcome.kind === 'learnt')
  if (written.length === 0) return
  const { tests } = await withProgress('Reading back', runner.run({ args }))
  const stored = new Map(
    tests.flatMap(({ root, goldens }) =>
      goldens.map(({ golden, observed }) => [goldenKey(root, golden), observed?.base] as const),
    ),
  )
  const why =
    'Vitest did not write it, as happens in a file with both LF and CRLF. Give the file one kind of line end, and learn again.'
  for (const plan of written)
    if (stored.get(plan.key) === plan.base) plan.outcome = { kind: 'left', why: [why] }
}
