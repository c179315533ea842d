// Runs the tests in a fresh process.
import { fork } from 'node:child_process'
import { GoldenError } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import {
  type CommandRun,
  type Progress,
  type RunReport,
  type RunRequest,
  runForCommand,
} from '../vitest/host/command-run.js'

/** The hidden command that a run's process is started with. */
export const RUN_COMMAND = '--test-run'

/** What the process of one run does: it waits for its request, runs Vitest, and sends the report back. */
export function serveRun(): Promise<number> {
  // The command that started this run has ended or was killed.
  process.once('disconnect', () => process.exit())
  return new Promise(() => {
    process.once('message', async (request: RunRequest) =>
      process.send?.(await runForCommand(request, (progress) => process.send?.(progress)), () =>
        process.exit(),
      ),
    )
  })
}

interface RunSettings {
  readonly env?: NodeJS.ProcessEnv
  readonly signal?: AbortSignal
  onProgress?(progress: Progress): void
}

export async function runTests(
  request: RunRequest,
  { env, signal, onProgress }: RunSettings,
): Promise<CommandRun> {
  const child = fork(process.argv[1] as string, [RUN_COMMAND], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
  })
  const kill = (): void => void child.kill()
  signal?.addEventListener('abort', kill)
  let printed = ''
  child.stderr?.on('data', (chunk) => {
    printed = `${printed}${chunk}`.slice(-4000)
  })
  child.send(request)
  const report = await new Promise<RunReport>((resolve) => {
    let received: RunReport | undefined
    child.on('message', (message: RunReport | Progress) => {
      if ('total' in message) onProgress?.(message)
      else received = message
    })
    child.once('disconnect', () =>
      setImmediate(() =>
        resolve(received ?? { refusal: `Vitest ended before it had run the tests.\n${printed}`.trimEnd() }),
      ),
    )
  })
  child.stderr?.destroy()
  signal?.removeEventListener('abort', kill)
  if ('refusal' in report) throw new GoldenError(report.refusal)
  return report
}

export function refuseNoTests({ tests }: CommandRun, args: readonly string[]): void {
  if (tests.length === 0)
    throw new GoldenError(
      `no test matches ${selectionOf(args)}. Name a test file, as you would for vitest run.`,
    )
}

export function selectionOf(args: readonly string[]): string {
  return args.length > 0 ? `"${safeLine(args.join(' '))}"` : "the project's config"
}
