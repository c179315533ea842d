import { resolve } from 'node:path'
import fs from 'fs-extra'
import { updateNotes } from '../check/update-notes.js'
import { hasFailedSnapshots } from '../housekeeping/failed-snapshots.js'
import {
  type Acceptable,
  discardPending,
  findPending,
  goldenPath,
  type PendingResult,
  type PendingState,
  stateOf,
} from '../housekeeping/pending-results.js'
import { loosen } from '../record/loosen.js'
import { count } from '../report/style.js'
import { decodeGolden, isText, withLineEndsOf } from '../store/decode.js'
import { OpenGoldens, placeOfCall, shownName, writeAll } from '../store/deferred-writes.js'
import { fromHere, isInside } from '../store/files.js'
import { describePlace, GoldenError } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { type Command, EXIT } from './command.js'

const NOTHING_PENDING = 'No pending results.'

export const status: Command = {
  options: { json: { type: 'boolean' } },
  run(filters, { json }) {
    const goldens = new OpenGoldens()
    const entries = matching(filters).map((pending) => {
      const found = stateOf(pending, goldens)
      return {
        golden: shownName(pending),
        testFile: fromHere(pending.root, pending.testFile),
        test: pending.test,
        state: found.state,
        ...('why' in found && { reason: found.why }),
      }
    })
    if (!json) mentionSnapshots()
    if (json) console.log(JSON.stringify(entries, undefined, 2))
    else if (entries.length === 0) console.log(NOTHING_PENDING)
    else {
      for (const { state, golden, reason } of entries) {
        console.log(`${state.padEnd(8)} ${golden}${reason ? `\n${' '.repeat(9)}${reason}` : ''}`)
      }
      console.log(
        `\n${count(entries.length, 'pending result')}. Next: vitest-golden review, accept or reject.`,
      )
    }
    return EXIT.ok
  },
}

export const accept: Command = {
  options: { loosen: { type: 'boolean' } },
  run(filters, flags) {
    return acceptAll(select(filters), flags.loosen === true) ? EXIT.ok : EXIT.mismatch
  },
}

export const reject: Command = {
  options: {},
  run(filters) {
    for (const pending of select(filters)) rejectOne(pending)
    return EXIT.ok
  },
}

function mentionSnapshots(): void {
  if (hasFailedSnapshots(process.cwd()))
    console.log(
      'A snapshot failed in the last run. Vitest writes those itself, so to update it: npx vitest run -u',
    )
}

function matching(filters: readonly string[]): PendingResult[] {
  const all = findPending(process.cwd())
  return filters.length === 0
    ? all
    : all.filter((pending) => filters.some((filter) => selects(filter, pending)))
}

/** A filter that names a file or directory selects just that. Any other is a part of a path. */
function selects(filter: string, pending: PendingResult): boolean {
  const named = resolve(filter)
  return [goldenPath(pending), resolve(pending.root, pending.testFile)].some((path) =>
    fs.pathExistsSync(named)
      ? path === named || isInside(named, path)
      : path === named || fromHere(path).includes(filter.replaceAll('\\', '/')),
  )
}

/** Throws if a filter selects nothing, so that a typo in a script does not go unnoticed. */
export function select(filters: readonly string[]): PendingResult[] {
  const selected = matching(filters)
  mentionSnapshots()
  const unused = filters.find((filter) => !selected.some((pending) => selects(filter, pending)))
  if (unused !== undefined) {
    throw new GoldenError(
      `no pending result matches "${safeLine(unused)}". To list them: vitest-golden status`,
    )
  }
  if (selected.length === 0) console.log(NOTHING_PENDING)
  return selected
}

/** The result with tags in place of the values that changed. Undefined if no value can become a tag. */
export function loosened(found: PendingState, name: string): ReturnType<typeof loosen> | undefined {
  if ('why' in found || !found.golden || !isText(found.result)) return undefined
  const loose = loosen(decodeGolden(found.golden, name), found.result.toString())
  return loose.loosened.length > 0 ? { ...loose, text: withLineEndsOf(found.golden, loose.text) } : undefined
}

export function notesOf(pending: PendingResult, { golden, result, origin }: Acceptable): readonly string[] {
  return pending.notes ?? updateNotes(origin, golden, result)
}

/** Returns whether all were accepted. */
export function acceptAll(all: readonly PendingResult[], loosening: boolean): boolean {
  const goldens = new OpenGoldens()
  const writes = all.flatMap((pending) => {
    const name = shownName(pending)
    const found = stateOf(pending, goldens)
    if ('why' in found) {
      const call = `${describePlace(placeOfCall(pending))}: `
      console.error(
        `Refused ${name}: ${found.why.startsWith(call) ? found.why.slice(call.length) : found.why}`,
      )
      return []
    }
    const loose = loosening ? loosened(found, name) : undefined
    const outcome = loose ? `${count(loose.loosened.length, 'line')} loosened` : 'nothing to loosen'
    const note = loosening ? ` with ${outcome}` : ''
    const says = [`Accepted ${name}${note}`, ...notesOf(pending, found)].join('\n  ')
    return { ...pending, content: loose?.text ?? found.result, says }
  })
  const refused = writeAll(writes)
  for (const write of writes.filter((one) => !refused.has(one))) {
    discardPending(write)
    console.log(write.says)
  }
  if (refused.size > 0)
    throw new GoldenError([...new Set([...refused.values()].map(({ message }) => message))].join('\n'))
  return writes.length === all.length
}

export function rejectOne(pending: PendingResult): void {
  discardPending(pending)
  console.log(`Rejected ${shownName(pending)}`)
}
