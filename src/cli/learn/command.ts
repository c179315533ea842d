import { styleOf } from '../../check/report-style.js'
import { updateNotes } from '../../check/update-notes.js'
import type { Finding } from '../../record/learn/learn.js'
import { count } from '../../report/style.js'
import { open, shownName, writeAll } from '../../store/batch.js'
import type { SourceFile } from '../../store/inline/source-file.js'
import { clearPending } from '../../store/pending.js'
import { GoldenError, type Origin, orRefusal, shownLine } from '../../support/errors.js'
import { safeLine } from '../../support/safe-text.js'
import type { TestReport } from '../../vitest/host/learning-run.js'
import { goldenKey } from '../../vitest/messages.js'
import { EXIT } from '../command.js'
import { changes } from '../diff.js'
import { type Lesson, lessonsOf, type Verdict } from './lessons.js'
import { type Run, Runner } from './runs.js'

const DEFAULT_RUNS = 3
const MAX_VALUES = 5

/** Takes `--runs`, and passes the other words to Vitest. */
export async function learn(words: readonly string[]): Promise<number> {
  const { total, args } = readArguments(words)
  const runner = new Runner()
  // Nothing is written before the last run has ended, so an interrupt need only tidy up.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      runner.close()
      console.error('\nInterrupted. No golden was changed.')
      process.exit(signal === 'SIGINT' ? 130 : 143)
    })
  }
  try {
    const runs: Run[] = []
    for (let number = 1; number <= total; number++) {
      runs.push(await withProgress(`Run ${number} of ${total}`, runner.run({ args })))
      if (number === 1) refuseEmpty(runs[0] as Run, args)
    }
    const lessons = lessonsOf(runs)
    const proof = await prove(lessons, runner, args)
    return conclude(lessons, runs, proof)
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

async function withProgress(title: string, running: Promise<Run>): Promise<Run> {
  process.stdout.write(`${title} ... `)
  const run = await running.catch((error: unknown) => {
    console.log('stopped')
    throw error
  })
  const failed = run.tests.filter(({ error }) => error !== undefined).length
  console.log(`${count(run.tests.length, 'test')}${failed > 0 ? `, ${failed} failed` : ''}`)
  return run
}

function refuseEmpty({ tests }: Run, args: readonly string[]): void {
  const selection = args.length > 0 ? `"${safeLine(args.join(' '))}"` : "the project's config"
  if (tests.length === 0)
    throw new GoldenError(`no test matches ${selection}. Name a test file, as you would for vitest run.`)
  if (tests.every(({ goldens, error }) => goldens.length === 0 && error === undefined)) {
    throw new GoldenError(`no test that matches ${selection} checks a golden, so there is nothing to learn.`)
  }
}

async function prove(
  lessons: readonly Lesson[],
  runner: Runner,
  args: readonly string[],
): Promise<readonly TestReport[]> {
  const learnt = lessons.flatMap(({ key, verdict }) =>
    verdict.kind === 'learnt' ? [[key, verdict.content.toString('base64')]] : [],
  )
  if (learnt.length === 0) return []
  const { tests } = await withProgress('Proof', runner.run({ args, candidates: Object.fromEntries(learnt) }))
  const users = new Map<string, TestReport>()
  for (const test of tests) {
    for (const { golden } of test.goldens)
      if (!users.get(goldenKey(test.root, golden))?.error) users.set(goldenKey(test.root, golden), test)
  }
  for (const lesson of lessons.filter(({ verdict }) => verdict.kind === 'learnt')) {
    const test = users.get(lesson.key)
    if (test && test.error === undefined) continue
    const why = test
      ? `Its test failed with what was learnt. If it varies rarely, more runs may help: --runs 10.${lesson.literal ? ' If rows share this call, pass what differs in vars.' : ''}`
      : 'Its test did not check it in the last run.'
    lesson.verdict = { kind: 'left', why: [why, '', ...(test?.error?.split('\n') ?? [])] }
  }
  return tests
}

function conclude(lessons: readonly Lesson[], runs: readonly Run[], proof: readonly TestReport[]): number {
  const style = styleOf()
  const indent = (lines: readonly string[]): string =>
    lines
      .map((line) => (line ? `\n  ${line}` : '\n'))
      .join('')
      .trimEnd()
  const written = write(lessons)
  for (const lesson of lessons) {
    const name = safeLine(shownName(lesson), 500)
    if (lesson.verdict.kind === 'learnt')
      console.log(
        `\n${style.added('Wrote')} ${lesson.literal ? `a literal in ${safeLine(shownName({ ...lesson, golden: lesson.literal.file }), 500)}` : name}${indent(written.get(lesson) ?? [])}`,
      )
    if (lesson.verdict.kind === 'left')
      console.log(`\n${style.removed('Left as it was:')} ${name}${indent(lesson.verdict.why)}`)
  }
  const failures = new Map(
    runs
      .flatMap(({ tests }) => tests)
      .flatMap(({ name, error }) => (error === undefined ? [] : [[name, error]])),
  )
  for (const [name, error] of failures) {
    console.log(
      `\n${style.removed('Failed:')} ${safeLine(name)}${indent(
        error
          .split('\n')
          .slice(0, 30)
          .map((line) => safeLine(line)),
      )}`,
    )
  }
  for (const { name, warnings } of proof)
    for (const warning of warnings)
      console.log(`\n${style.warning('Warning in')} ${safeLine(name)}${indent([warning])}`)

  const having = (kind: Verdict['kind']): number =>
    lessons.filter(({ verdict }) => verdict.kind === kind).length
  console.log(`\n${having('learnt')} written, ${having('fits')} already fitting, ${having('left')} left.`)
  return having('left') + failures.size > 0 ? EXIT.mismatch : EXIT.ok
}

/** Writes what was learnt, and returns what to say of each. A golden that cannot be written gets another verdict. */
function write(lessons: readonly Lesson[]): Map<Lesson, string[]> {
  const sources = new Map<string, SourceFile>()
  const writes = lessons.flatMap((lesson) => {
    if (lesson.verdict.kind !== 'learnt') return []
    const { content } = lesson.verdict
    const notes = orRefusal(() => {
      const { store, origin } = open(lesson, sources)
      const golden = store.read()
      // Like an update, learning takes the output for right, so a real change must be seen here.
      const diff = golden
        ? changes(
            { golden, result: content },
            shownName(lesson),
            { ...styleOf(), above: shownLine(origin, 0) },
            'short',
          )
        : []
      return [...updateNotes(origin, golden, content), ...(golden ? ['', ...diff] : [])]
    })
    return {
      ...lesson,
      lesson,
      content,
      notes: notes instanceof GoldenError ? [] : notes,
      findings: lesson.verdict.findings,
    }
  })
  const refused = writeAll(writes)
  for (const [{ lesson }, { message }] of refused) lesson.verdict = { kind: 'left', why: [message] }
  sources.clear()
  const said = new Map<Lesson, string[]>()
  for (const { lesson, notes, findings } of writes.filter((one) => !refused.has(one))) {
    clearPending(lesson.root, lesson.golden)
    said.set(lesson, [...describeFindings(findings, open(lesson, sources).origin), ...notes])
  }
  return said
}

function describeFindings(findings: readonly Finding[], origin: Origin): string[] {
  const digits = String(shownLine(origin, findings.at(-1)?.line ?? 0)).length
  const width = findings.reduce((widest, { tag }) => Math.max(widest, tag.length), 0)
  return findings.map(({ line, tag, seen }) => {
    const values = [...new Set(seen)].map((value) =>
      safeLine(value.trim() === '' ? JSON.stringify(value) : value, 60),
    )
    const shown =
      values.length === 1 && !tag.includes('@')
        ? `${values[0]} in every run, but bound to vary`
        : values.slice(0, MAX_VALUES).join(', ')
    return `line ${String(shownLine(origin, line)).padStart(digits)}  ${tag.padEnd(width)}  ${shown}${values.length > MAX_VALUES ? ', ...' : ''}`
  })
}
