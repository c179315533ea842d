// Types into a command's terminal at the pace at which the command reads.

import { keys as KEYS } from '../capture/keys.js'
import { now, sleep } from '../support/real-node.js'
import type { RunningCommand } from './running-command.js'
import { type Deadline, POLL_MS, SETTLE_MS } from './wait-for-output.js'

/** Not every way of reading can be seen, so after this long the keys are typed anyway. */
const READER_WAIT_MS = 2000

/** One key at a time, as a program may take all that one read brings for one key. */
export async function typeKeys(
  command: RunningCommand,
  keys: readonly string[],
  deadline: Deadline,
  press: (key: string) => void,
): Promise<void> {
  let needsReader = true
  for (const [at, key] of keys.entries()) {
    const patience = now() + Math.min(READER_WAIT_MS, (deadline.at - now()) / 2)
    while (needsReader && !command.hasExited && command.child.readsKeys?.() === false && now() < patience)
      await sleep(2 * POLL_MS)
    command.look()
    const [printed] = command.printed
    press(key)
    // After a control key, such as Enter, the program may go on to something else.
    needsReader = key < ' '
    // A lone Escape is told from the start of a sequence only by the pause after it.
    if (key === KEYS.escape && at < keys.length - 1) await sleep(600)
    const settled = now() + SETTLE_MS
    while (at < keys.length - 1 && command.printed[0].length === printed.length && now() < settled)
      await sleep(1)
  }
}
