import { styleOf } from '../check/report-style.js'
import { changesIn, isApproved, type Result } from '../housekeeping/pending-changes.js'
import { stateOf } from '../housekeeping/pending-results.js'
import { rows } from '../report/row.js'
import { count } from '../report/style.js'
import type { Group } from '../review/groups.js'
import { headlineOf } from '../review/headline.js'
import { sidesOf } from '../review/sides.js'
import { fromHere } from '../store/files.js'
import { type Pending, pendingPath } from '../store/pending.js'
import { Stores } from '../store/stores.js'
import { GoldenError } from '../support/errors.js'
import { shownLine } from '../support/origin.js'
import { acceptAll, loosenedFor } from './accept.js'
import { type Command, EXIT } from './command.js'
import { describePending } from './diff.js'
import { selectOrRun } from './find-all.js'
import { type Choose, openKeyboard } from './keyboard.js'
import { NOTHING_PENDING, rejectOne } from './pending.js'

type Choice = 'accept' | 'everywhere' | 'loosen' | 'reject' | 'skip' | 'quit'

export const review: Command = {
  options: { run: { type: 'boolean' } },
  runsTests: true,
  async run(words, { run }) {
    // Asked first, so that no run is wasted.
    if (run) requireTerminal()
    const { selected, isComplete } = await selectOrRun(words, run)
    if (selected.length === 0) console.log(run ? 'No result differs.' : NOTHING_PENDING)
    else requireTerminal()
    const keyboard = selected.length > 0 ? openKeyboard() : undefined
    const wasRefused = keyboard && (await goThrough(selected, keyboard.choose).finally(keyboard.close))
    return wasRefused || !isComplete ? EXIT.mismatch : EXIT.ok
  },
}

function requireTerminal(): void {
  if (process.stdin.isTTY) return
  throw new GoldenError('review needs a terminal. Without one, use vitest-golden changes, accept and reject.')
}

/** Asks about each result that has a change which is not approved yet. Returns whether a write was refused. */
export async function goThrough(all: readonly Pending[], choose: Choose): Promise<boolean> {
  const { results, groups, others } = changesIn(all)
  if (results.length > 1) console.log(headlineOf(results.length, groups.length))
  const approved = new Set<Group>()
  // Those with few changes come first. A change that many share is then approved alone, and a rare one stands out.
  let queue: (Result | Pick<Result, 'pending'>)[] = [
    ...others.map((pending) => ({ pending })),
    ...results.toSorted((a, b) => a.groups.length - b.groups.length),
  ]
  let [done, refused] = [0, 0]
  const accept = (some: readonly Pending[], options: Parameters<typeof acceptAll>[1]): number => {
    const { length } = acceptAll(some, options)
    refused += length
    done += some.length - length
    return some.length - length
  }

  for (let next = queue.shift(); next; next = queue.shift()) {
    const { pending } = next
    const open = 'groups' in next ? next.groups.filter((group) => !approved.has(group)) : []
    const choice = await choose(
      present(pending, `${all.length - queue.length}/${all.length}`, open, approved),
    )
    if (choice === 'quit') break
    if (choice === 'reject') {
      rejectOne(pending)
      done++
    } else if (choice !== 'skip') accept([pending], { loosening: choice === 'loosen' })
    if (choice !== 'everywhere') continue

    for (const group of open) approved.add(group)
    const covered = new Set(queue.filter((one) => 'groups' in one && isApproved(one, approved)))
    queue = queue.filter((one) => !covered.has(one))
    const accepted = accept(
      [...covered].map((one) => one.pending),
      { quiet: true },
    )
    if (accepted > 0) console.log(`Accepted ${count(accepted, 'more result')} with only approved changes.`)
  }
  console.log(`\n${done === all.length ? 'All reviewed.' : `${all.length - done} still pending.`}`)
  return refused > 0
}

/** Shows all that accepting would change and is not approved yet, and returns what can be done about it. */
function present(
  pending: Pending,
  position: string,
  open: readonly Group[],
  approved: ReadonlySet<Group>,
): Choice[] {
  const style = { ...styleOf(), isWhole: true }
  // Opened afresh, as accepting the result before may have rewritten the same file.
  const stores = new Stores()
  const found = stateOf(pending, stores)
  const keys = new Set([...approved].map(({ key }) => key))
  console.log(`\n[${position}] ${describePending(pending, found, stores, keys).join('\n')}`)
  if ('why' in found) return ['reject', 'skip', 'quit']
  const shared = open.filter(({ members }) => members.length > 1)
  const reach = open.map(({ id, members }) => `${id} in ${count(members.length, 'result')}`)
  const lines = [
    ...(shared.length > 0 ? [`Its changes: ${reach.join(', ')}`] : []),
    `The whole result: ${fromHere(pendingPath(pending.address, 'new'))}`,
  ]
  console.log(['', ...lines.map(style.quiet)].join('\n'))
  const loose = loosenedFor(pending, found.change)
  if (!loose) return ['accept', 'everywhere', 'reject', 'skip', 'quit']
  const [plain, origin] = [sidesOf(found.change).after, stores.originOf(pending.address)]
  const loosened = sidesOf(loose.change).after.flatMap((text, line) =>
    text === plain[line] ? [] : rows(`  ${shownLine(origin, line + 1)}`, { text }, style),
  )
  console.log(['', 'Loosening would write:', ...loosened].join('\n'))
  return ['accept', 'everywhere', 'loosen', 'reject', 'skip', 'quit']
}
