import { resolve } from 'node:path'
import type { Reporter, TestModule, TestRunEndReason, TestSpecification, Vitest } from 'vitest/node'
import { fromHere } from '../../store/files.js'
import { GoldenError, orRefusal } from '../../support/errors.js'
import { append } from '../../support/multimap.js'
import { safeLine } from '../../support/safe-text.js'
import { usageOf } from '../../update/usage.js'
import { isUpdating, missingForOrphans } from '../internals/host-state.js'
import { cannot } from '../internals/unsupported.js'
import { SHARED_KEY } from '../messages.js'
import { type FileRun, fileRunsOf, moduleName } from './file-runs.js'
import { githubAnnotations } from './github-annotations.js'
import { writeInlineGoldens } from './inline-writes.js'
import { type PluginProjects, sweep } from './orphan-sweep.js'
import { coverageOf, type RunCoverage, sharedSnapFiles } from './run-coverage.js'
import { settleResults } from './settle-results.js'
import { summaryOf, waysOf } from './summary.js'

/** Deals with orphans, and adds a Goldens section. To print inside the summary it must be the first reporter. */
export class GoldenReporter implements Reporter {
  /** Set under update, which deletes orphans and so must know whether any test was left out. */
  #coverage: ((ran: readonly FileRun[]) => RunCoverage) | undefined
  #specifications: readonly TestSpecification[] = []

  constructor(
    private readonly vitest: Vitest,
    private readonly configured: PluginProjects,
  ) {}

  async onTestRunStart(specifications: readonly TestSpecification[]): Promise<void> {
    this.#specifications = specifications
    const deletes = isUpdating(this.vitest) && !missingForOrphans(this.vitest, specifications, [])
    this.#coverage = deletes ? await coverageOf(this.vitest, specifications) : undefined
    const withSnapshots = deletes ? [...this.configured].filter(([, { snapshots }]) => snapshots) : []
    const shared = withSnapshots.length > 0 ? await sharedSnapFiles(this.vitest) : []
    for (const [project] of withSnapshots) project.provide(SHARED_KEY as never, shared as never)
  }

  // An await in here would let the other reporters print their summary first.
  onTestRunEnd(modules: readonly TestModule[], _errors: unknown, reason: TestRunEndReason): void {
    const { vitest } = this
    const ran = fileRunsOf(modules)
    const refusals = writeInlineGoldens(vitest, ran, reason === 'interrupted')
    for (const refusal of [...refusals, ...clashesIn(ran)]) {
      vitest.logger.error(`vitest-golden: ${refusal}`)
      process.exitCode = 1
    }
    settleResults(ran)
    const missing = missingForOrphans(vitest, this.#specifications, modules)
    const judged = reason !== 'interrupted' && ran.length > 0 && !missing
    // If an inline golden was not written, the file that it replaces may hold the only copy of its hand edits.
    const coverage = refusals.length === 0 ? this.#coverage : undefined
    const swept = judged ? orRefusal(() => sweep(vitest, this.configured, ran, coverage?.(ran))) : undefined
    if (swept instanceof GoldenError) {
      vitest.logger.error(`vitest-golden could not look for orphans. ${swept.message}`)
      process.exitCode = 1
      return
    }
    if (swept?.fails) process.exitCode = 1
    for (const annotation of githubAnnotations(vitest, ran)) vitest.logger.log(`\n${annotation}`)
    const lines = summaryOf(vitest, ran, swept)
    if (missing) {
      lines.push(cannot('tell a partial run from a whole one, and so has not looked for orphans', missing))
      if ([...this.configured.values()].some(({ failOnOrphans }) => failOnOrphans)) process.exitCode = 1
    }
    if (lines.length > 0) this.#print(['', ...lines].join('\n'))
    // After the other reporters, or the failures would push it off the screen.
    const ways = waysOf(ran)
    if (ways) queueMicrotask(() => this.#print(ways))
  }

  /** Standard output may be a report that a program will read. */
  #print(text: string): void {
    if (this.#printsData()) this.vitest.logger.error(text)
    else this.vitest.logger.log(text)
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
  for (const { module, stems } of ran) {
    const { config } = module.project
    const name = moduleName(module)
    for (const task of stems.keys()) {
      const test = `${name} > ${safeLine(task.name)}`
      for (const { golden, digest } of usageOf(task.meta()))
        if (digest) append(writers, resolve(config.root, golden), { digest, test })
    }
  }
  return [...writers]
    .filter(([, all]) => all.some(({ digest }) => digest !== all[0]?.digest))
    .map(([path, all]) => {
      const tests = all.map(({ test }) => `\n  ${test}`).join('')
      return `these tests recorded different texts in ${fromHere(path)}. Keep them apart with suffix() or fileName:${tests}`
    })
}
