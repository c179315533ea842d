import { checkLogged } from '../../logs/check.js'
import { Logs, reportKey } from '../../logs/logs.js'
import { selectionKey } from '../../logs/selection.js'
import type { LogView } from '../../logs/view.js'
import { GoldenError } from '../../support/errors.js'
import { describeValue, isThenable } from '../../support/user-values.js'
import { type FixtureFunctions, refuseLateStart, refuseLeftover, requireAttempt } from './attempt.js'
import type { MatcherResult, MatcherState } from './matchers.js'

export interface LogFixtures {
  /** This test's records from the console, pino and winston. */
  logs: Logs
}

export const logFixtures: FixtureFunctions<LogFixtures> = {
  logs: async ({ task }, use) => {
    refuseLateStart(task, 'logs')
    const attempt = requireAttempt(task)
    const logs = new Logs(attempt, () => refuseLeftover(attempt))
    attempt.parts.set(logs, {
      // A failed log assertion has listed the records already.
      report: () => logs[reportKey](task.result?.errors?.at(-1)?.message ?? ''),
      stop: () => logs.stop(),
    })
    await use(logs)
  },
}

export function toHaveLogged({ isNot }: MatcherState, received: unknown, expected: unknown[]): MatcherResult {
  const selection = (received as Partial<LogView> | null | undefined)?.[selectionKey]
  if (!selection) {
    const hint = isThenable(received) ? 'a promise. Await it first' : describeValue(received)
    throw new GoldenError(
      `toHaveLogged() checks a view of the logs, as in expect(logs.info), but got ${hint}.`,
    )
  }
  const { found, explain } = checkLogged('toHaveLogged', selection, expected, Boolean(isNot))
  return { pass: found, message: explain }
}
