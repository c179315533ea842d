// Runs the tests in fresh processes, each with a temp directory of another length.
import { type ChildProcess, fork } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { removeTempDirectory } from '../../store/temp-directory.js'
import { GoldenError } from '../../support/errors.js'
import {
  type RunOrder,
  type RunReport,
  runForLearning,
  type TestReport,
} from '../../vitest/host/learning-run.js'

/** The hidden command that a run's process is started with. */
export const RUN_COMMAND = '--learning-run'

export interface Run {
  readonly tests: readonly TestReport[]
  /** Its `TMPDIR`, which no later run will have. */
  readonly temp: string
}

export function serveRun(): Promise<number> {
  // The command has gone, perhaps killed, and nobody is waiting.
  process.once('disconnect', () => process.exit())
  return new Promise(() => {
    process.once('message', async (order: RunOrder) =>
      process.send?.(await runForLearning(order), () => process.exit()),
    )
  })
}

export class Runner {
  readonly #base = realpathSync(mkdtempSync(join(tmpdir(), 'learn-')))
  #count = 0
  #child: ChildProcess | undefined

  async run(order: RunOrder): Promise<Run> {
    const temp = join(this.#base, `${this.#count}${'t'.repeat([0, 7, 3, 12][this.#count++ % 4] as number)}`)
    mkdirSync(temp)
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
    child.send(order)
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
    return { tests: report.tests, temp }
  }

  close(): void {
    this.#child?.kill()
    removeTempDirectory(this.#base)
  }
}
