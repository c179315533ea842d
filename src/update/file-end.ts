// When a test file ends, what its tests have recorded in held goldens is applied. Inline goldens wait for the end of
// the whole run if the plugin is there to apply them, as other test files may share their calls.

import { apply, whyStale } from '../store/apply.js'
import { type Change, isSame, type LiteralAddress, placeOf } from '../store/change.js'
import { blockPending } from '../store/pending.js'
import { Stores } from '../store/stores.js'
import { firstLine, GoldenError, orRefusal, reasonOf, withoutFrames } from '../support/errors.js'
import { type HeldGolden, heldIn } from './held-golden.js'
import { recordedIn } from './recordings.js'
import type { TestFile } from './request.js'
import { noteProposal } from './usage.js'

const CHANGED_MEANWHILE =
  'another test file or an editor has changed this golden, and it does not fit here. Run the test again. If test files share the call, pass what differs in vars'

/** Changes that no test has recorded, and what to do once it is known whether they were written. */
interface OtherChanges {
  readonly changes: readonly Change[]
  settle(wereWritten: boolean): void
}

const othersByFile = new WeakMap<TestFile, OtherChanges>()

export function alsoApplyAtEnd(file: TestFile, others: OtherChanges): void {
  othersByFile.set(file, others)
}

/** Adds what was recorded, and has not been refused, to `counts`. */
export function endFile(file: TestFile, counts: { added: number; updated: number }): void {
  const { changes: more = [], settle } = othersByFile.get(file) ?? {}
  const goldens = heldIn(file)
  for (const golden of goldens) blockIfRowsDisagree(golden)
  const inline = goldens.filter(({ loaded }) => loaded.address.kind === 'inline-golden')
  compareWithFiles(
    file,
    inline.filter(({ recorded }) => recorded !== undefined || file.update === 'all'),
  )
  const proposed = new Set(file.hasPlugin ? inline : [])
  for (const golden of proposed) propose(file, golden)

  const changes = new Map<Change, HeldGolden>()
  for (const golden of goldens) {
    const change =
      golden.recorded !== undefined &&
      !proposed.has(golden) &&
      !golden.isLeftToVitest &&
      golden.changeTo(golden.recorded)
    if (change) changes.set(change, golden)
  }
  const refused = apply([...changes.keys(), ...more], { show: (address) => file.shown(address.file) })
  // Another worker may have written while this one waited for its turn, and that text may fit these tests too.
  compareWithFiles(
    file,
    [...refused.keys()].flatMap((change) => changes.get(change) ?? []),
  )
  for (const [change, golden] of changes) {
    const refusal = golden.recorded !== undefined && refused.get(change)
    if (refusal) refuse(file, golden, refusal)
  }
  const others = new Set(more.flatMap((change) => refused.get(change) ?? []))
  for (const refusal of others) file.fail(refusal)
  settle?.(others.size === 0)
  for (const { before } of recordedIn(file)) counts[before === undefined ? 'added' : 'updated']++
  // As in Vitest, each row that shares a snapshot counts.
  for (const { recorded, loaded, tests } of goldens)
    if (recorded !== undefined && loaded.key)
      counts[loaded.stored === undefined ? 'added' : 'updated'] += tests.length - 1
}

/** A pending result that suits only some of the rows must not be accepted. */
function blockIfRowsDisagree(golden: HeldGolden): void {
  const { recorded, pending, loaded, origin } = golden
  const refusal = recorded === undefined && pending !== undefined && golden.refusalOf(pending)
  if (!refusal) return
  blockPending(loaded.address, firstLine(reasonOf(refusal, placeOf(loaded.address, origin.file))))
  golden.pending = undefined
}

/** A text that has changed since it was loaded is not overwritten. Its tests fail unless the new one fits. */
function compareWithFiles(file: TestFile, goldens: readonly HeldGolden[]): void {
  const stores = new Stores((address) => file.shown(address.file))
  for (const golden of goldens) {
    const address = golden.fullAddress()
    if (address instanceof GoldenError) continue
    const current = orRefusal(() => stores.of(address).read(address))
    if (current instanceof GoldenError) {
      if (golden.recorded !== undefined) refuse(file, golden, current)
    } else if (!isSame(current, golden.loaded.stored)) {
      if (!golden.testAgainst(current)) golden.withdraw()
      else
        refuse(
          file,
          golden,
          golden.refusal(address.kind === 'inline-golden' ? CHANGED_MEANWHILE : whyStale(address)),
        )
    }
  }
}

function propose(file: TestFile, golden: HeldGolden): void {
  const text = golden.recorded ?? golden.pending
  const change = text !== undefined && (golden.changeTo(text) as Change<LiteralAddress> | undefined)
  if (change) noteProposal(file.meta, { change, recorded: text === golden.recorded })
}

/** Fails the tests that use the golden or, if none of them has passed, the file. */
function refuse(file: TestFile, golden: HeldGolden, refusal: GoldenError): void {
  golden.withdraw()
  const failed = golden.tests.filter((test) => test.failAfterwards(withoutFrames(refusal)))
  if (failed.length === 0) file.fail(refusal)
}
