// Writes the inline goldens of a run, once every project and test file that shares a call has had its say.
import { resolve } from 'node:path'
import type { TestCase, TestModule, Vitest } from 'vitest/node'
import { placeOf, writeAll } from '../../store/batch.js'
import { cannotRecord, parseInlineName, sharedBy } from '../../store/inline/find-literal.js'
import { blockPending } from '../../store/pending.js'
import { announceWrite } from '../../store/state-directory.js'
import { append } from '../../support/multimap.js'
import { failReported, uncountSnapshot } from '../internals/host-state.js'
import { type Usage, usageOf, type Wish, wishesIn } from '../messages.js'
import { type FileRun, moduleName } from './file-runs.js'

interface User {
  readonly module: TestModule
  readonly test: TestCase
  readonly usage: Usage
  /** Undefined if it needs the golden as it is. */
  readonly wish: Wish | undefined
}

/** Returns why some were not written. */
export function writeInlineGoldens(vitest: Vitest, ran: readonly FileRun[], interrupted: boolean): string[] {
  // The tests of merged reports ran elsewhere.
  if (vitest.config.mergeReports || ran.every(({ module }) => wishesIn(module.meta()).length === 0)) return []
  const refusals = new Set<string>()
  const refuse = (users: readonly User[], why: string): void => {
    refusals.add(why)
    for (const { test, usage, wish } of users) {
      if (wish) failReported(test, why)
      if (usage.outcome === 'written' || usage.outcome === 'updated')
        uncountSnapshot(vitest, usage.outcome === 'written' ? 'added' : 'updated')
      Object.assign(usage, { outcome: undefined, notes: [] })
    }
  }

  const agreed = new Map<Wish, User[]>()
  for (const users of usersByCall(ran).values()) {
    const wish = users.find((user) => user.wish)?.wish
    if (!wish) continue
    const conflict = users.every((user) => user.wish?.content === wish.content)
      ? undefined
      : cannotRecord(sharedBy(users.map(({ module }) => moduleName(module))), placeOf(wish)).message
    if (!wish.recorded) {
      if (conflict)
        for (const user of users) blockPending(user.module.project.config.root, user.usage.golden, conflict)
    } else if (interrupted)
      refuse(users, 'the run was cut short, so no inline golden was written. Run the update again.')
    else if (conflict) refuse(users, conflict)
    else agreed.set(wish, users)
  }
  const announce = (path: string, content: string): void => announceWrite(vitest.config.root, path, content)
  for (const [wish, { message }] of writeAll([...agreed.keys()], vitest.config.watch ? announce : undefined))
    refuse(agreed.get(wish) ?? [], message)
  return [...refusals]
}

function usersByCall(ran: readonly FileRun[]): Map<string, User[]> {
  const users = new Map<string, User[]>()
  for (const { module } of ran) {
    const wishes = new Map(wishesIn(module.meta()).map((wish) => [wish.golden, wish]))
    for (const test of module.children.allTests()) {
      for (const usage of usageOf(test.meta()).filter(({ golden }) => parseInlineName(golden)))
        append(users, resolve(module.project.config.root, usage.golden), {
          module,
          test,
          usage,
          wish: wishes.get(usage.golden),
        })
    }
  }
  return users
}
