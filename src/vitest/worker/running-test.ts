// Vitest's tests and test files, as the `update` folder wants to know them.
import { resolve } from 'node:path'
import type { RunnerTestFile, RunnerTestSuite } from 'vitest'
import type { Variables } from '../../language/template/nunjucks.js'
import { isInside, portableRelative } from '../../store/files.js'
import { stemsOf, type TitledTask } from '../../store/names.js'
import { getOrCreate } from '../../support/multimap.js'
import { homeDirectory, startedIn, tmpdir } from '../../support/real-node.js'
import { endFile } from '../../update/file-end.js'
import type { RunningTest, TestFile } from '../../update/request.js'
import {
  failAfterwards,
  failFile,
  isInsideWaitFor,
  isWatchMode,
  rootDir,
  snapshotPath,
  updateMode,
} from '../internals/worker-state.js'
import { atFileEnd, running, type Test } from './attempts/attempt.js'
import { failedOtherwise } from './attempts/failures.js'
import { findsAll, hasPlugin, learning, writesNew } from './project.js'

const files = new WeakMap<
  RunnerTestFile,
  { readonly file: TestFile; readonly stems: Map<TitledTask, string> }
>()
const runningTests = new WeakMap<Test, RunningTest>()

/** From now on, what the file's tests record is written when it ends. */
export function testFileOf(task: RunnerTestFile): TestFile {
  return getOrCreate(files, task, () => {
    const root = rootDir()
    const stems = stemsOf(task.tasks)
    // In a workspace, Vitest was started above the root.
    const isBelow = root !== startedIn && isInside(startedIn, root)
    const file: TestFile = {
      root,
      path: portableRelative(root, task.filepath),
      stems: new Set(stems.values()),
      get snapPath() {
        return snapshotPath()
      },
      get update() {
        return updateMode()
      },
      writesNew: writesNew(),
      learning: learning(),
      findsAll: findsAll(),
      hasPlugin: hasPlugin(),
      isWatched: isWatchMode(),
      meta: task.meta,
      shown: (path) => (isBelow ? portableRelative(startedIn, resolve(root, path)) : path),
      fail: (error) => failFile(task, error),
    }
    atFileEnd.set(task, (counts) => endFile(file, counts))
    return { file, stems }
  }).file
}

export function runningTestOf(task: Test): RunningTest {
  return getOrCreate(runningTests, task, () => {
    const file = testFileOf(task.file)
    return {
      file,
      testFile: file.path,
      stem: files.get(task.file)?.stems.get(task) as string,
      suites: suitesOf(task),
      title: task.name,
      line: task.location?.line,
      meta: task.meta,
      get retries() {
        return task.result?.retryCount ?? 0
      },
      distrust(): string | undefined {
        if (task.fails) return 'Nothing is recorded under test.fails.'
        const attempt = running.get(task)
        return attempt && failedOtherwise(attempt)
          ? 'Nothing is recorded, as the test has already failed.'
          : undefined
      },
      isInsideWaitFor: () => isInsideWaitFor(task),
      failAfterwards: (error) => failAfterwards(task, error),
    }
  })
}

function suitesOf(task: Test): string[] {
  const titles: string[] = []
  for (let suite = task.suite; suite && suite !== task.file; suite = suite.suite) titles.unshift(suite.name)
  return titles
}

export function builtInVariables(task: Test, homeDir = homeDirectory()): Variables {
  const { tmpDir } = task.context as { tmpDir?: unknown }
  const { root, learning } = testFileOf(task.file)
  return {
    ...(typeof tmpDir === 'string' && { tmpDir }),
    // Other recordings leave it alone, as it is often as short as /tmp. Under `learn` each run has its own.
    ...(learning && { osTmpDir: tmpdir() }),
    rootDir: root,
    homeDir,
  }
}

export function testsIn({ tasks }: RunnerTestSuite): Test[] {
  return tasks.flatMap((task) => (task.type === 'suite' ? testsIn(task) : task))
}

/** As it stands in the key of a snapshot. */
export function fullTitleOf(task: Test): string {
  return [...suitesOf(task), task.name].join(' > ')
}
