// What a run has shown about each test that may own a golden.

import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { TestCase, TestProject } from 'vitest/node'
import type { OwnerStatus } from '../../housekeeping/orphans.js'
import { mentions, portableRelative } from '../../store/files.js'
import { directoryOf, foldCase, isScriptName, withoutHashes } from '../../store/names.js'
import type { GoldenOwner } from '../../store/owners.js'
import { loadPicomatch } from '../../support/lazy-imports.js'
import { append, getOrCreate } from '../../support/multimap.js'
import { once } from '../../support/once.js'
import { usageOf } from '../../update/usage.js'
import { isGuessed } from '../internals/host-state.js'
import type { FileRun } from './file-runs.js'
import type { RunCoverage } from './run-coverage.js'

const TEST_LIKE = /(?:^|[^a-z])(?:tests?|specs?|e2e)[^a-z]/i

/**
 * `projects` share the golden `directory`, and `complete` says that `--project` has left out no other that might.
 * `coverage` is given under update, when a test that seems gone may only be renamed to one that did not run.
 */
export function judgeOwners(
  ran: readonly FileRun[],
  projects: readonly TestProject[],
  directory: string,
  coverage: RunCoverage | undefined,
  complete: boolean,
): (owner: GoldenOwner) => OwnerStatus {
  const byFile = new Map<string, FileRun[]>()
  for (const run of ran)
    if (projects.includes(run.module.project)) append(byFile, foldCase(run.testFile), run)
  // A file that did not load may be the renamed one, unless it has goldens of its own.
  const mayBeRenamedFile = (run: FileRun): boolean =>
    !listsEveryTest(run) && !existsSync(join(directory, directoryOf(run.testFile)))
  const sparesFiles = coverage !== undefined && (!coverage.everyFile || ran.some(mayBeRenamedFile))
  const judges = new Map<string, (owner: GoldenOwner) => OwnerStatus>()

  /** A skipped or failed test may have moved here from another file, and has not yet taken its old golden over. */
  const unpassedStems = once(() => {
    const tasks = ran.flatMap(({ stems }) => [...stems])
    const unpassed = tasks.filter(([task]) => task.type === 'test' && task.result().state !== 'passed')
    return new Set(unpassed.map(([, stem]) => foldCase(withoutHashes(stem))))
  })

  const judgeOf = (testFile: string): ((owner: GoldenOwner) => OwnerStatus) => {
    const runs = byFile.get(foldCase(testFile)) ?? []
    const paths = (project: TestProject): string[] =>
      [testFile, testFile.normalize('NFC'), testFile.normalize('NFD')].map((form) =>
        resolve(project.config.root, form),
      )
    const holding = projects.filter((project) => paths(project).some((path) => existsSync(path)))
    if (runs.length === 0) {
      const wasTest =
        TEST_LIKE.test(testFile) || ran.some((run) => dirname(run.testFile) === dirname(testFile))
      // Another config may include the file, and its new name.
      const ours = !coverage || projects.some((project) => wouldInclude(project, testFile))
      const gone = holding.length === 0 && isScriptName(testFile) && wasTest && ours && !sparesFiles
      return ({ stem }) =>
        gone && !(coverage && unpassedStems().has(foldCase(withoutHashes(stem)))) ? 'gone' : 'unknown'
    }

    const absent = holding.filter((project) => !runs.some(({ module }) => module.project === project))
    const leftOut = absent.some((project) =>
      paths(project).some((path) => existsSync(path) && project.matchesTestGlob(path)),
    )
    return complete && !leftOut && runs.every(listsEveryTest) ? judgeTests(runs, coverage) : () => 'unknown'
  }

  return (owner) => getOrCreate(judges, owner.testFile, () => judgeOf(owner.testFile))(owner)
}

/** Vitest's own `matchesTestGlob` is no use here: it also adds the file to the project's list of tests. */
function wouldInclude({ config }: TestProject, testFile: string): boolean {
  const path = resolve(config.root, testFile)
  const globs = [...config.include, ...(config.includeSource ?? [])]
  const negated = globs.filter((glob) => /^!(?!\()/.test(glob))
  const names = [portableRelative(config.dir || config.root, path), path]
  const isMatchedBy = (some: readonly string[]): boolean =>
    some.some((glob) => names.some((name) => loadPicomatch().isMatch(name, glob, { dot: true })))
  // A directory that is excluded takes all that is in it along.
  const excluded = [...config.exclude, ...negated.map((glob) => glob.slice(1))].flatMap((glob) => [
    glob,
    `${glob.replace(/\/$/, '')}/**`,
  ])
  return isMatchedBy(globs.filter((glob) => !negated.includes(glob))) && !isMatchedBy(excluded)
}

/** False for a file that failed to load, whose worker died, or whose titles were guessed from its source. */
function listsEveryTest({ module, stems }: FileRun): boolean {
  const finished = module.state() !== 'pending' && module.state() !== 'queued'
  return finished && module.errors().length === 0 && ![...stems.keys()].some(isGuessed)
}

function judgeTests(
  runs: readonly FileRun[],
  coverage: RunCoverage | undefined,
): (owner: GoldenOwner) => OwnerStatus {
  const tests = new Map<string, TestCase[]>()
  const unopened: string[] = []
  for (const [task, stem] of runs.flatMap(({ stems }) => [...stems])) {
    if (task.type === 'test') append(tests, foldCase(stem), task)
    else if (task.children.size === 0) unopened.push(foldCase(`${stem}/`))
  }
  // A test that uses a suffix has files for other platforms, and may use no suffix there.
  const settled = (task: TestCase): boolean =>
    task.result().state === 'passed' &&
    !task.options.fails &&
    usageOf(task.meta()).every(({ suffix }) => !suffix)

  // A test that has not passed may own a file under another name: from before a sibling collided with it, or
  // by `fileName`.
  const open = [...tests].filter(([, owners]) => !owners.every(settled))
  const unsettled = new Set(open.map(([stem]) => foldCase(withoutHashes(stem.toLowerCase()))))
  const namesFiles = open.length > 0 && runs.some(({ module }) => mentions(module.moduleId, 'fileName'))
  const failed = open.some(([, owners]) => owners.some((task) => task.result().state === 'failed'))
  const mayBeRenamed = coverage !== undefined && (!coverage.everyTest || failed)

  return ({ stem, suffix }) => {
    const owners = tests.get(foldCase(stem))
    if (!owners) {
      const mayOwn = mayBeRenamed || namesFiles || unsettled.has(foldCase(withoutHashes(stem)))
      return mayOwn || unopened.some((suite) => foldCase(stem).startsWith(suite)) ? 'unknown' : 'gone'
    }
    return suffix === undefined && owners.every(settled) ? 'passed' : 'unknown'
  }
}
