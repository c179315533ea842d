// What becomes of a test file's inline recordings when it ends. They are compared with the source as it is now,
// and then written by `writeAll`. The plugin calls that when the whole run has ended, in `host/inline-writes.ts`.
// Without the plugin it is called here.

import type { RunnerTestFile } from 'vitest'
import { baseOf, type GoldenAddress, OpenGoldens, writeAll } from '../../../../store/deferred-writes.js'
import { withLock } from '../../../../store/lock.js'
import { blockPending } from '../../../../store/pending.js'
import { firstLine, GoldenError, orRefusal, withoutFrames } from '../../../../support/errors.js'
import { append } from '../../../../support/multimap.js'
import { failAfterwards, failFile, rootDir, updateMode } from '../../../internals/worker-state.js'
import { noteProposals, type Proposal } from '../../../messages.js'
import { hasPlugin } from '../../project.js'
import type { InlineGolden } from './inline-golden.js'

const CHANGED_MEANWHILE =
  'another test file or an editor has changed this golden, and it does not fit here. Run the test again. If test files share the call, pass what differs in vars'

/** Returns the write, if any. It must wait until Vitest has written its own inline snapshots. */
export function endFile(file: RunnerTestFile, goldens: readonly InlineGolden[]): (() => void) | undefined {
  for (const golden of goldens) blockIfRowsDisagree(golden)
  const mayBeWritten = goldens.filter(({ proposal }) => proposal || updateMode() === 'all')
  compareWithSource(file, mayBeWritten)
  if (hasPlugin()) {
    noteProposals(file.meta, goldens.flatMap(proposalOf))
    return undefined
  }

  const bySource = new Map<string, InlineGolden[]>()
  for (const golden of goldens) if (golden.proposal) append(bySource, golden.path, golden)
  return () => {
    for (const [path, inSource] of bySource) {
      const refusal = orRefusal(() => withLock(path, () => write(file, inSource)))
      if (refusal) for (const golden of inSource) refuse(file, golden, refusal)
    }
  }
}

/** A pending result that suits only some of the rows must not be accepted. */
function blockIfRowsDisagree(golden: InlineGolden): void {
  const refusal = !golden.proposal && golden.pending && golden.refusalOf(golden.pending)
  if (!refusal) return
  blockPending(rootDir(), golden.name, firstLine(refusal))
  golden.pending = undefined
}

/** A literal that has changed since it was loaded is not overwritten. Its tests fail unless the new text fits. */
function compareWithSource(file: RunnerTestFile, goldens: readonly InlineGolden[]): void {
  const sources = new OpenGoldens()
  for (const golden of goldens.filter(({ literal }) => literal)) {
    const address = addressOf(golden)
    const current = orRefusal(() => sources.open(address).read())
    if (current instanceof GoldenError) {
      if (golden.proposal) refuse(file, golden, current)
    } else if (baseOf(current) !== address.base) {
      if (golden.testAgainst(current)) refuse(file, golden, golden.refusal(CHANGED_MEANWHILE))
      else golden.withdraw()
    }
  }
}

function write(file: RunnerTestFile, goldens: readonly InlineGolden[]): void {
  const writes = goldens.map((golden) => ({
    ...addressOf(golden),
    content: String(golden.proposal),
    of: golden,
  }))
  const refused = new Map([...writeAll(writes)].map(([{ of }, refusal]) => [of, refusal]))
  // Another worker may have written while this one waited for the lock, and its golden may fit these tests too.
  compareWithSource(file, [...refused.keys()])
  for (const [golden, refusal] of refused) if (golden.proposal) refuse(file, golden, refusal)
}

function addressOf({ name, literal, original }: InlineGolden): GoldenAddress {
  return { root: rootDir(), golden: name, literal, base: baseOf(original) }
}

function proposalOf(golden: InlineGolden): Proposal | never[] {
  const content = golden.proposal ?? golden.pending
  if (!content) return []
  return { ...addressOf(golden), content: content.toString(), recorded: content === golden.proposal }
}

/** Fails the tests that use the golden or, if none of them has passed, the file. */
function refuse(file: RunnerTestFile, golden: InlineGolden, refusal: GoldenError): void {
  golden.withdraw()
  const failed = golden.tests.filter((task) => failAfterwards(task, withoutFrames(refusal)))
  if (failed.length === 0) failFile(file, refusal)
}
