// Writes the inline goldens when a run has ended. Test files and projects may share a call, and must then all
// propose the same text.

import { resolve } from 'node:path'
import type { TestCase, TestModule, Vitest } from 'vitest/node'
import { apply } from '../../store/apply.js'
import { type Change, type Content, nameOf, placeOf } from '../../store/change.js'
import { blockPending } from '../../store/pending.js'
import { announceWrite } from '../../store/state-directory.js'
import { fromWorkingDirectory } from '../../store/stores.js'
import { cannotRecord } from '../../support/errors.js'
import { append } from '../../support/multimap.js'
import { type Proposal, proposalsIn, type Usage, usageOf } from '../../update/usage.js'
import { failReported, uncountSnapshot } from '../internals/host-state.js'
import { type FileRun, moduleName } from './file-runs.js'

/** A test that has checked against an inline golden. */
interface InlineUser {
  readonly module: TestModule
  readonly test: TestCase
  readonly usage: Usage
  /** Undefined if the test's file proposes no new text, and so needs the golden to stay as it is. */
  readonly proposal: Proposal | undefined
}

/** Returns why some were not written, or could not be by an update. */
export function writeInlineGoldens(vitest: Vitest, ran: readonly FileRun[], interrupted: boolean): string[] {
  // The tests of merged reports ran elsewhere.
  if (vitest.config.mergeReports || ran.every(({ module }) => proposalsIn(module.meta()).length === 0))
    return []
  const refusals = new Set<string>()
  const refuse = (users: readonly InlineUser[], why: string): void => {
    refusals.add(why)
    for (const { test, usage, proposal } of users) {
      if (proposal) failReported(test, why)
      if (usage.outcome === 'written' || usage.outcome === 'updated')
        uncountSnapshot(vitest, usage.outcome === 'written' ? 'added' : 'updated')
      Object.assign(usage, { outcome: undefined, notes: [] })
    }
  }

  const agreed = new Map<Change, InlineUser[]>()
  for (const users of usersByCall(ran).values()) {
    const { change, recorded } = users.find((user) => user.proposal)?.proposal ?? {}
    if (!change) continue
    const cause =
      users.some(({ proposal }) => proposal?.change.after !== change.after) && disagreementOf(users)
    const conflict =
      cause && cannotRecord(cause, placeOf(change.address, fromWorkingDirectory(change.address))).message
    if (!recorded) {
      if (!conflict) continue
      for (const { proposal } of users)
        if (proposal) blockPending(proposal.change.address, `cannot record: ${cause}.`)
      refusals.add(`${conflict} An update of one of them alone would break the other.`)
    } else if (interrupted)
      refuse(users, 'the run was cut short, so no inline golden was written. Run the update again.')
    else if (conflict) refuse(users, conflict)
    else agreed.set(change, users)
  }
  const announce = (path: string, content: Content): void => announceWrite(vitest.config.root, path, content)
  const refused = apply([...agreed.keys()], { beforeSaving: vitest.config.watch ? announce : undefined })
  for (const [change, { message }] of refused) refuse(agreed.get(change) ?? [], message)
  return [...refusals]
}

function disagreementOf(users: readonly InlineUser[]): string {
  const names = new Set(users.map(({ module }) => moduleName(module)))
  return `${[...names].join(' and ')} share this call, and need different goldens. Pass what differs in vars, or use golden files with suffix()`
}

function usersByCall(ran: readonly FileRun[]): Map<string, InlineUser[]> {
  const users = new Map<string, InlineUser[]>()
  for (const { module } of ran) {
    const proposals = new Map(
      proposalsIn(module.meta()).map((proposal) => [nameOf(proposal.change.address), proposal]),
    )
    for (const test of module.children.allTests()) {
      for (const usage of usageOf(test.meta()).filter(({ kind }) => kind === 'inline-golden')) {
        const path = resolve(module.project.config.root, usage.golden)
        append(users, path, { module, test, usage, proposal: proposals.get(usage.golden) })
      }
    }
  }
  return users
}
