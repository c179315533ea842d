// Runs the tests in fresh processes. Their temp directories differ in length, to expose padding that follows a path.
import { type ChildProcess, fork } from 'node:child_process'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fs from 'fs-extra'
import { removeTempDirectory } from '../../store/temp-directory.js'
import { GoldenError } from '../../support/errors.js'
import {
  type LearningRun,
  type RunReport,
  type RunRequest,
  runForLearning,
} from '../../vitest/host/learning-run.js'

/** The hidden command that a run's process is started with. */
export const RUN_COMMAND = '--learning-run'

/** What the process of one run does: it waits for its request, runs Vitest, and sends the report back. */
export function serveRun(): Promise<number> {
  // The `learn` command that started this run has ended or was killed.
  process.once('disconnect', () => process.exit())
  return new Promise(() => {
    process.once('message', async (request: RunRequest) =>
      process.send?.(await runForLearning(request), () => process.exit()),
    )
  })
}

export class Runner {
  readonly #base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'learn-')))
  #count = 0
  #child: ChildProcess | undefined

  async run(request: RunRequest): Promise<LearningRun> {
    const temp = join(this.#base, `${this.#count}${'t'.repeat([0, 7, 3, 12][this.#count++ % 4] as number)}`)
    fs.ensureDirSync(temp)
    const env = { ...process.env, TMPDIR: temp, TMP: temp, TEMP: temp }
    const child = fork(process.argv[1] as string, [RUN_COMMAND], {
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
    })
    this.#child = child
    let printed = ''
    child.stderr?.on('data', (chunk) => {
      printed = `${printed}${chunk}`.slice(-4000)
    })
    child.send(request)
    const report = await new Promise<RunReport>((resolve) => {
      let received: RunReport | undefined
      child.once('message', (message: RunReport) => {
        received = message
      })
      child.once('disconnect', () =>
        setImmediate(() =>
          resolve(received ?? { refusal: `Vitest ended before it had run the tests.\n${printed}`.trimEnd() }),
        ),
      )
    })
    child.stderr?.destroy()
    if ('refusal' in report) throw new GoldenError(report.refusal)
    return report
  }

  close(): void {
    this.#child?.kill()
    removeTempDirectory(this.#base)
  }
}
