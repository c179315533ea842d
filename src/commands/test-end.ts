// What becomes of a transcript's commands when its test ends.

import { excerpt } from '../capture/excerpt.js'
import { GoldenError, withoutFrames } from '../support/errors.js'
import type { Wait } from './command-handle.js'
import type { CommandLog } from './command-log.js'
import type { RunningCommand } from './running-command.js'

/** For a test that has passed: stops the started commands, and throws if the transcript cannot be whole. */
export async function finishCommands(
  log: CommandLog,
  unawaited: Iterable<Wait>,
  warn: (warning: string) => void,
): Promise<void> {
  const { started, running } = log
  const failure = started
    .flatMap((handle) => [...handle.unawaited, ...handle.waiting])
    .find((wait) => wait.failure)?.failure
  if (failure) throw failure
  const stillRun = running.filter((command) => !started.some((handle) => handle.command === command))
  const [open]: Wait[] = [
    ...unawaited,
    ...started.flatMap(({ waiting }) => [...waiting]),
    ...stillRun.map(({ plan }) => ({ call: `$ ${plan.line}` })),
  ]
  if (open) {
    const message = `The test ended without waiting for ${open.call}, so the transcript is not whole. Await each call that gives a promise.${open.hint ?? ''}`
    throw withoutFrames(new GoldenError(message))
  }
  for (const { command, isWaitedFor, hadEndedBeforeStop } of started) {
    const { plan, outcome } = command
    if (!isWaitedFor)
      warn(
        `the test never waited for $ ${plan.line}, so how far it got is chance. Await its waitFor(), stop() or exited.`,
      )
    if (hadEndedBeforeStop && !(outcome instanceof GoldenError) && outcome?.exitCode === 0)
      warn(
        `a command had ended by itself before stop(), and its golden cannot show that: $ ${plan.line}. If it should end, await the promise exited in place of stop().`,
      )
  }
  await Promise.all(
    started.flatMap((handle) => (handle.hasToldFailure && !handle.command.isRunning ? [] : handle.stop())),
  )
}

/** What the reader of a failure has in front of them already. */
interface Shown {
  readonly hasDiff: boolean
  readonly golden: string
  readonly errors: readonly string[]
}

/** For a test that has failed. Each command's output is shown once. */
export function describeCommands(log: CommandLog, { hasDiff, golden, errors }: Shown): string[] {
  const plain = { exact: false, ansi: 'strip', normalize: undefined } as const
  const text = hasDiff ? '' : log.text(plain, log.running)
  const expected = `${golden}\n`.replaceAll('\r\n', '\n')
  const endedOtherwise = log.hidden(plain).filter(({ text: own }) => !expected.includes(`${own}\n`))
  const describe = (title: string, command: RunningCommand): string => {
    const excerpts = command.excerpts().filter((one) => !errors.some((error) => error.includes(one)))
    return [`${title} $ ${command.plan.line}`, ...excerpts].join('\n')
  }
  return [
    ...(text ? [`Transcript:\n${excerpt(Buffer.from(text))}`] : []),
    ...endedOtherwise.map(({ command }) => describe('The output of', command)),
    ...log.running.map((command) => describe('Still running, and killed:', command)),
  ]
}
