import { resolve } from 'node:path'
import type { Reporter, TestModule, TestRunEndReason, TestSpecification, Vitest } from 'vitest/node'
import { styleOf } from '../../check/report-style.js'
import { count } from '../../report/style.js'
import { portableRelative } from '../../store/files.js'
import { STATE_DIR } from '../../store/state-directory.js'
import { GoldenError, orRefusal } from '../../support/errors.js'
import { append } from '../../support/multimap.js'
import { safeLine } from '../../support/safe-text.js'
import { isUpdating } from '../internals/host-state.js'
import { type Usage, usageOf } from '../messages.js'
import { type FileRun, fileRunsOf } from './file-runs.js'
import { type Configured, type Swept, sweep } from './orphan-sweep.js'
import { type Coverage, coverageOf } from './run-coverage.js'

const MAX_LISTED = 50

/**
 * Adds a Goldens section to the summary, and deals with orphans. It must come first to print inside the
 * summary.
 */
export class GoldenReporter implements Reporter {
  /** Set under update. Only an update deletes, so only an update needs proof. */
  #coverage: ((ran: readonly FileRun[]) => Coverage) | undefined

  constructor(
    private readonly vitest: Vitest,
    private readonly configured: Configured,
  ) {}

  async onTestRunStart(specifications: readonly TestSpecification[]): Promise<void> {
    this.#coverage = isUpdating(this.vitest) ? await coverageOf(this.vitest, specifications) : undefined
  }

  // An await in here would let the other reporters print their summary first.
  onTestRunEnd(modules: readonly TestModule[], _errors: unknown, reason: TestRunEndReason): void {
    const { vitest } = this
    const ran = fileRunsOf(modules)
    const judged = reason !== 'interrupted' && ran.length > 0
    const swept = judged
      ? orRefusal(() => sweep(vitest, this.configured, ran, this.#coverage?.(ran)))
      : undefined
    if (swept instanceof GoldenError) {
      vitest.logger.error(`vitest-golden could not look for orphans. ${swept.message}`)
      process.exitCode = 1
      return
    }
    const clashes = clashesIn(ran)
    for (const clash of clashes) vitest.logger.error(`vitest-golden: ${clash}`)
    if (swept?.fails || clashes.length > 0) process.exitCode = 1
    const lines = this.#summary(ran, swept)
    if (lines.length === 0) return
    const text = ['', ...lines].join('\n')
    // Standard output may be a report that a program will read.
    if (this.#printsData()) vitest.logger.error(text)
    else vitest.logger.log(text)
  }

  #summary(
    ran: readonly FileRun[],
    { orphans = [], doubtful = [], deleted = [], fails }: Partial<Swept> = {},
  ): string[] {
    const style = styleOf()
    const outcomes = ran.flatMap(({ stems }) => [...stems.keys()].flatMap((task) => usageOf(task.meta())))
    const having = (outcome: Usage['outcome']): number =>
      outcomes.filter((use) => use.outcome === outcome).length
    const counts = [
      ...(['written', 'updated'] as const).map(
        (outcome) => having(outcome) && style.added(`${having(outcome)} ${outcome}`),
      ),
      having('pending') && style.removed(`${having('pending')} pending`),
      deleted.length && style.added(`${count(deleted.length, 'orphan')} deleted`),
      orphans.length && (fails ? style.removed : style.warning)(count(orphans.length, 'orphan')),
      doubtful.length && style.warning(count(doubtful.length, 'stray file')),
    ].filter(Boolean)
    if (counts.length === 0) return []

    const list = (heading: string, paths: readonly string[]): string[] => {
      const names = paths
        .slice(0, MAX_LISTED)
        .map((path) => `  ${safeLine(portableRelative(this.vitest.config.root, path), 500)}`)
      const more = paths.length > MAX_LISTED ? [`  and ${paths.length - MAX_LISTED} more`] : []
      return paths.length > 0 ? [heading, ...names, ...more] : []
    }
    const notes = outcomes.flatMap((use) => use.notes ?? [])
    const details = [
      ...(notes.length > 0 ? ['Check what the update took out:', ...notes.map((note) => `  ${note}`)] : []),
      ...(having('pending') ? ['To go through the pending results: npx vitest-golden review'] : []),
      ...list(`Deleted, as no test uses them. Copies are in ${STATE_DIR}/deleted:`, deleted),
      ...list(
        `No test uses these${fails ? ', and failOnOrphans is set' : ''}. To delete them: npx vitest run -u`,
        orphans,
      ),
      ...list(
        `Named after no test${fails ? ', and failOnOrphans is set. They are' : ', but'} not known to be goldens. Delete them by hand if they are:`,
        doubtful,
      ),
    ]
    return [
      `${style.quiet('    Goldens ')} ${counts.join(' | ')}`,
      ...details.map((line) => `${' '.repeat(13)}${line}`),
    ]
  }

  #printsData(): boolean {
    const { reporters, outputFile } = this.vitest.config
    return reporters.some((reporter) => {
      const [name, options] = (Array.isArray(reporter) ? reporter : []) as [string?, { outputFile?: string }?]
      if (name === 'tap' || name === 'tap-flat') return true
      const file =
        options?.outputFile ?? (typeof outputFile === 'string' ? outputFile : outputFile?.[name as 'json'])
      return (name === 'json' || name === 'junit') && !file
    })
  }
}

/** Goldens that two tests wrote with different texts. Each passed, but the next run cannot. */
function clashesIn(ran: readonly FileRun[]): string[] {
  const writers = new Map<string, { digest: string; test: string }[]>()
  for (const { module, testFile, stems } of ran) {
    const { name, config } = module.project
    for (const task of stems.keys()) {
      const test = `${name && `[${name}] `}${testFile} > ${safeLine(task.name)}`
      for (const { golden, digest } of usageOf(task.meta()))
        if (digest) append(writers, resolve(config.root, golden), { digest, test })
    }
  }
  return [...writers]
    .filter(([, all]) => all.some(({ digest }) => digest !== all[0]?.digest))
    .map(([path, all]) => {
      const tests = all.map(({ test }) => `\n  ${test}`).join('')
      return `these tests recorded different texts in ${portableRelative(process.cwd(), path)}. Keep them apart with suffix() or fileName:${tests}`
    })
}
