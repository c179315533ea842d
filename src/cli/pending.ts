// status, accept and reject.

import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { updateNotes } from '../check/update-notes.js'
import { loosen } from '../record/loosen.js'
import { count } from '../report/style.js'
import { placeOf, shownName, writeAll } from '../store/batch.js'
import { decodeGolden, isText } from '../store/decode.js'
import { fromHere, isInside } from '../store/files.js'
import {
  clearPending,
  findPending,
  goldenPath,
  type Standing,
  type StoredPending,
  standingOf,
} from '../store/pending.js'
import { describePlace, GoldenError } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { type Command, EXIT } from './command.js'

const NOTHING_PENDING = 'No pending results.'

export const status: Command = {
  options: { json: { type: 'boolean' } },
  run(filters, { json }) {
    const entries = matching(filters).map((pending) => {
      const standing = standingOf(pending)
      return {
        golden: shownName(pending),
        testFile: fromHere(pending.root, pending.testFile),
        test: pending.test,
        state: standing.state,
        ...('why' in standing && { reason: standing.why }),
      }
    })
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

function matching(filters: readonly string[]): StoredPending[] {
  const all = findPending(process.cwd())
  return filters.length === 0
    ? all
    : all.filter((pending) => filters.some((filter) => selects(filter, pending)))
}

/** A filter that names a file or directory selects just that. Any other is a part of a path. */
function selects(filter: string, pending: StoredPending): boolean {
  const named = resolve(filter)
  return [goldenPath(pending), resolve(pending.root, pending.testFile)].some((path) =>
    existsSync(named)
      ? path === named || isInside(named, path)
      : path === named || fromHere(path).includes(filter.replaceAll('\\', '/')),
  )
}

/** A filter that selects nothing is a mistake, and a script should hear of it. */
export function select(filters: readonly string[]): StoredPending[] {
  const selected = matching(filters)
  const idle = filters.find((filter) => !selected.some((pending) => selects(filter, pending)))
  if (idle !== undefined) {
    throw new GoldenError(`no pending result matches "${safeLine(idle)}". To list them: vitest-golden status`)
  }
  if (selected.length === 0) console.log(NOTHING_PENDING)
  return selected
}

/** The result with spans for the tokens that changed, if there are any such. */
export function loosened(standing: Standing, name: string): ReturnType<typeof loosen> | undefined {
  if ('why' in standing || !standing.golden || !isText(standing.result)) return undefined
  const loose = loosen(decodeGolden(standing.golden, name), standing.result.toString())
  return loose.loosened.length > 0 ? loose : undefined
}

export function notesOf(
  pending: StoredPending,
  { golden, result, origin }: Extract<Standing, { result: Buffer }>,
): readonly string[] {
  return pending.notes ?? updateNotes(origin, golden, result)
}

/** Returns whether all were accepted. */
export function acceptAll(all: readonly StoredPending[], loosening: boolean): boolean {
  const writes = all.flatMap((pending) => {
    const name = shownName(pending)
    const standing = standingOf(pending)
    if ('why' in standing) {
      const call = `${describePlace(placeOf(pending))}: `
      console.error(
        `Refused ${name}: ${standing.why.startsWith(call) ? standing.why.slice(call.length) : standing.why}`,
      )
      return []
    }
    const loose = loosening ? loosened(standing, name) : undefined
    const note = loose
      ? ` with ${count(loose.loosened.length, 'line')} loosened`
      : loosening
        ? ' with nothing to loosen'
        : ''
    const says = [`Accepted ${name}${note}`, ...notesOf(pending, standing)].join('\n  ')
    return { ...pending, content: loose?.text ?? standing.result, says }
  })
  const refused = writeAll(writes)
  for (const write of writes.filter((one) => !refused.has(one))) {
    clearPending(write.root, write.golden)
    console.log(write.says)
  }
  if (refused.size > 0)
    throw new GoldenError([...new Set([...refused.values()].map(({ message }) => message))].join('\n'))
  return writes.length === all.length
}

export function rejectOne(pending: StoredPending): void {
  clearPending(pending.root, pending.golden)
  console.log(`Rejected ${shownName(pending)}`)
}
