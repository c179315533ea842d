import { join, resolve } from 'node:path'
import { createTempDirectory, removeTempDirectory } from '../../store/temp-directory.js'
import { GoldenError, messageOf } from '../../support/errors.js'
import { mkdirSync } from '../../support/real-fs.js'
import { rootDir } from '../internals/worker-state.js'
import { type Attempt, partOf } from './attempt.js'
import { projectOptions } from './project.js'

/** Each test gets a new directory, also under `root` and with a `name`. Only that one is ever removed. */
export function makeTmpDir(attempt: Attempt): string {
  const { root, name = '', keep } = projectOptions().tmpDir ?? {}
  const own = createUnder(root)
  const path = join(own, name)
  if (name) mkdirSync(path)
  let isKept = false
  // It outlives fixture teardown, since the check at the test's end still resolves links in it.
  partOf(attempt, 'tmpDir', () => ({
    report(): string[] {
      isKept = keep === 'failed' && !attempt.task.fails
      return isKept ? [`Its tmpDir is kept: ${path}`] : []
    },
    stop: () => (isKept ? undefined : removeTempDirectory(own)),
  }))
  return path
}

function createUnder(root: string | undefined): string {
  if (root === undefined) return createTempDirectory()
  const parent = resolve(rootDir(), root)
  try {
    mkdirSync(parent, { recursive: true })
    return createTempDirectory(parent)
  } catch (cause) {
    throw new GoldenError(
      `cannot make a tmpDir here (${messageOf(cause)}). Correct the option tmpDir.root.`,
      { file: parent },
      { cause },
    )
  }
}
