// What the plugin needs of Vitest's main process, and Vitest does not promise.
import { fileURLToPath } from 'node:url'
import type {
  Reporter,
  TestCase,
  TestModule,
  TestProject,
  TestSpecification,
  TestSuite,
  Vitest,
} from 'vitest/node'
import { GoldenError, withoutFrames } from '../../support/errors.js'
import { failPassed } from './error-details.js'

/** `config.update` goes stale when `u` is pressed in watch mode, and nothing public replaces it. */
export function isUpdating(vitest: Vitest): boolean {
  return vitest.snapshot?.options?.updateSnapshot === 'all'
}

const TEST_FILTERS = ['testLines', 'testIds', 'testNamePattern', 'testTagsFilter']

/** The name of an internal that tells a partial run from a whole one, if this Vitest lacks one. */
export function missingForOrphans(
  vitest: Vitest,
  specifications: readonly TestSpecification[],
  modules: readonly TestModule[],
): string | undefined {
  const needed: [holder: object | undefined, keys: readonly string[]][] = [
    [vitest.snapshot?.options, ['updateSnapshot']],
    [vitest, ['getGlobalTestNamePattern', 'globTestSpecifications']],
    [vitest.config, ['project']],
  ]
  if (specifications[0]) needed.push([specifications[0], TEST_FILTERS])
  if (modules[0]) needed.push([modules[0], ['task']])
  return needed.flatMap(([holder = {}, keys]) => keys.filter((key) => !(key in holder)))[0]
}

/** The config holds these flags under internal names. The command line is asked too, in case those change. */
function hasFlag(flag: string): boolean {
  return process.argv.some((word) => word === flag || word.startsWith(`${flag}=`))
}

/** `--exclude` and `--dir` are merged into the config, so `globTestSpecifications` cannot tell what they hide. */
export function narrowsTheGlobs({ config }: Vitest): boolean {
  return Boolean(Reflect.get(config, 'cliExclude')?.length) || hasFlag('--dir') || hasFlag('--exclude')
}

/** A filtered test is reported like a skipped one, and the ways to filter differ between versions. */
export function picksTests({ config }: Vitest, specifications: readonly TestSpecification[]): boolean {
  const isSet = (holder: object, key: string): boolean => [Reflect.get(holder, key) ?? []].flat().length > 0
  const filters = [...TEST_FILTERS, 'testNames']
  return (
    isSet(config, 'tagsFilter') ||
    hasFlag('--tagsFilter') ||
    specifications.some((one) => filters.some((key) => isSet(one, key)))
  )
}

/** Whether the title was only guessed from the source, as editors do. The reported task does not say. */
export function isGuessed(entity: TestCase | TestSuite): boolean {
  return Boolean(Reflect.get(entity, 'task')?.dynamic)
}

/** A reporter in the user's config would be dropped by `--reporter`, so this goes into the resolved one. */
export function addFirstReporter(vitest: Vitest, reporter: Reporter): void {
  vitest.config.reporters.unshift(reporter)
}

/** A plugin's `config` hook would put ours after the user's, which may need the matchers. */
export function addFirstSetupFile({ config }: TestProject, file: URL): void {
  const path = fileURLToPath(file).replaceAll('\\', '/')
  if (!config.setupFiles.includes(path)) config.setupFiles.unshift(path)
}

/** `watchTriggerPatterns` are asked only about files that change or appear, so a deletion is passed off as a change. */
export function onFileDeleted(vitest: Vitest, matters: (path: string) => boolean): void {
  vitest.vite.watcher.on('unlink', (path) => {
    if (matters(path)) vitest.watcher.onFileChange(path)
  })
}

/** Vitest puts the files that git reports in `config.related` and uses them at once, with no hook in between. */
export function extendRelatedFiles(
  { config }: Vitest,
  testFilesOf: (path: string) => readonly string[] | 'all',
): void {
  let given = config.related
  let extended: string[] | undefined
  const extend = (path: string): readonly string[] => {
    const more = testFilesOf(path)
    if (more === 'all')
      config.forceRerunTriggers = [...config.forceRerunTriggers, path.replace(/[^\w/.-]/g, '\\$&')]
    return more === 'all' ? [path] : [path, ...more]
  }
  Object.defineProperty(config, 'related', {
    configurable: true,
    enumerable: true,
    get() {
      extended ??= given && [...new Set(given.flatMap(extend))]
      return extended
    },
    set(paths: string[] | undefined) {
      ;[given, extended] = [paths, undefined]
    },
  })
}

/** The options of the reporter of this name, if it is in use. */
export function reporterOptions({ config }: Vitest, name: string): Record<string, unknown> | undefined {
  const entry = config.reporters.find((reporter) => Array.isArray(reporter) && reporter[0] === name)
  return entry && ((entry as [string, Record<string, unknown>?])[1] ?? {})
}

/** The Snapshots line has counted a golden that was then not written. */
export function uncountSnapshot({ snapshot }: Vitest, how: 'added' | 'updated'): void {
  snapshot.summary[how]--
}

/** Fails a test that has passed, for the reporters that have yet to sum the run up. */
export function failReported(test: TestCase, message: string): void {
  failPassed(Reflect.get(test, 'task'), withoutFrames(new GoldenError(message)))
}

/** Where nothing may be updated, Vitest fails a file that has obsolete snapshots. Only the message shows that cause. */
export function isAboutObsoleteSnapshots({ message }: { readonly message: string }): boolean {
  return message.startsWith('Obsolete snapshots found')
}
