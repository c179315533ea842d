// One run of the tests for `learn` or `--run`, in a process of its own.

import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Reporter, TestModule } from 'vitest/node'
import { isSnapshot } from '../../store/change.js'
import { messageOf } from '../../support/errors.js'
import { type Learning, type Usage, usageOf, warningsIn } from '../../update/usage.js'
import { addFirstSetupFile, isAboutObsoleteSnapshots } from '../internals/host-state.js'
import { FIND_ALL_KEY, LEARN_KEY, PENDING_ERROR } from '../messages.js'
import { fileRunsOf, moduleName } from './file-runs.js'
import { settleResults } from './settle-results.js'

export interface RunRequest {
  /** Absent under `--run`. */
  readonly learning?: Learning
  /** Vitest's own filters and flags. */
  readonly args: readonly string[]
}

export interface TestReport {
  readonly root: string
  readonly name: string
  /** Why it failed, if it did. */
  readonly error: string | undefined
  /** Set for an error outside the tests, as in a file that cannot be loaded. */
  readonly isNoTest?: boolean
  /** Whether it failed only because it left pending results. */
  readonly hasOnlyPending?: boolean
  readonly goldens: readonly Usage[]
  readonly warnings: readonly string[]
}

export interface CommandRun {
  readonly tests: readonly TestReport[]
  /** Whether Vitest has failed a snapshot by itself, as it does without the option `snapshots`. */
  readonly hasFailedSnapshots: boolean
}

/** Test files. */
export interface Progress {
  readonly done: number
  readonly total: number
}

export type RunReport = CommandRun | { readonly refusal: string }

export async function runForCommand(
  { args, learning }: RunRequest,
  tell: (progress: Progress) => void,
): Promise<RunReport> {
  let tests: TestReport[] = []
  let [done, total] = [0, 0]
  const reporter: Reporter = {
    onInit({ projects }): void {
      // The project need not have the plugin. A browser could not load our setup file.
      for (const project of learning ? [] : projects.filter(({ config }) => !config.browser.enabled))
        addFirstSetupFile(project, new URL('./setup.js', import.meta.url))
    },
    onTestRunStart(specifications): void {
      total = specifications.length
      tell({ done, total })
    },
    onTestModuleEnd: () => tell({ done: ++done, total }),
    onTestRunEnd(modules, errors): void {
      settleResults(fileRunsOf(modules))
      tests = [
        ...modules.flatMap(reportsOf),
        ...errors.map((error) => failure('', 'An unhandled error', messageOf(error))),
      ]
    },
  }
  try {
    // The project's own Vitest, which need not be the one beside this package.
    const path = createRequire(join(process.cwd(), 'package.json')).resolve('vitest/node')
    const { parseCLI, startVitest } = (await import(pathToFileURL(path).href)) as typeof import('vitest/node')
    const { filter, options } = parseCLI(['vitest', 'run', ...args])
    const unknown = unknownFlag(args, join(path, '../../vitest.mjs'))
    const takes = learning ? 'learn takes --runs, and' : '--run takes'
    if (unknown) return { refusal: `unknown option ${unknown}. ${takes} the flags of vitest run.` }
    if (options.update || options.watch)
      return {
        refusal: `${learning ? 'learn writes goldens by itself' : '--run runs once, and writes no golden'}. Leave --update and --watch out.`,
      }
    const own = { run: true, watch: false, update: 'none', bail: 0, coverage: { enabled: false } } as const
    const vitest = await startVitest('test', filter, {
      ...options,
      ...own,
      reporters: [reporter],
      provide: learning ? { [LEARN_KEY]: learning } : { [FIND_ALL_KEY]: true },
    })
    const hasFailedSnapshots =
      vitest.snapshot.summary.unmatched > 0 && !tests.some(({ goldens }) => goldens.some(isSnapshot))
    await vitest.close()
    return { tests, hasFailedSnapshots }
  } catch (error) {
    return { refusal: `Vitest did not start: ${messageOf(error)}` }
  }
}

/** `parseCLI` takes any flag, and only Vitest's help has the list of those that it knows. */
function unknownFlag(args: readonly string[], vitest: string): string | undefined {
  const flags = args.flatMap((word) => /^--?[A-Za-z][\w-]*/.exec(word)?.[0] ?? [])
  if (flags.length === 0) return undefined
  const { stdout } = spawnSync(process.execPath, [vitest, 'run', '--help', '--expand-help'], {
    encoding: 'utf8',
  })
  const plain = (flag: string): string =>
    flag
      .replace(/^--no-/, '--')
      .replace(/(?<=\w)-/g, '')
      .toLowerCase()
  const known = new Set(stdout.match(/(?<=\s)--?[A-Za-z][\w-]*/g)?.map(plain))
  return flags.find((flag) => known.size > 0 && !known.has(plain(flag)))
}

function failure(root: string, name: string, error: string): TestReport {
  return { root, name, error, isNoTest: true, goldens: [], warnings: [] }
}

function reportsOf(module: TestModule): TestReport[] {
  const { root } = module.project.config
  const file = moduleName(module)
  const suiteErrors = [module, ...module.children.allSuites()]
    .flatMap((suite) => suite.errors())
    .filter((error) => !isAboutObsoleteSnapshots(error))
  const tests = [...module.children.allTests()].filter((test) => test.result().state !== 'skipped')
  return [
    ...suiteErrors.map((error) => failure(root, file, messageOf(error))),
    ...tests.map((test): TestReport => {
      const { state, errors } = test.result()
      return {
        root,
        name: `${file} > ${test.fullName}`,
        error:
          state === 'passed'
            ? undefined
            : (errors
                ?.filter(({ name }) => name !== PENDING_ERROR)
                .map(messageOf)
                .join('\n') ?? 'It did not finish.'),
        hasOnlyPending: errors?.every(({ name }) => name === PENDING_ERROR) === true,
        goldens: usageOf(test.meta()),
        warnings: warningsIn(test.meta()).map(({ message }) => message),
      }
    }),
  ]
}
