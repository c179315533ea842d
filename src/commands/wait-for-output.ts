// Waits until a running command prints a text, and explains it if that never comes.

import { renderTerminal } from '../normalize/screen/terminal.js'
import { GoldenError } from '../support/errors.js'
import { quoteRegex } from '../support/quote-regex.js'
import { now, sleep } from '../support/real-node.js'
import { describeValue, isRegExp } from '../support/user-values.js'
import { type OutputSearch, withoutEscapes } from './output-search.js'
import type { RunningCommand } from './running-command.js'

export const POLL_MS = 2
/** How long output must pause before a match at its very end, or a program's answer to a key, counts as whole. */
export const SETTLE_MS = 25

/** When a wait gives up, and how many milliseconds it was given. */
export interface Deadline {
  readonly at: number
  readonly timeout: number
}

/** Old output is let go only while `isOnlyWait()`, as another wait may still need it. */
export async function waitForOutput(
  command: RunningCommand,
  search: OutputSearch,
  wanted: string | RegExp,
  deadline: Deadline,
  isOnlyWait: () => boolean,
): Promise<RegExpExecArray> {
  if (typeof wanted !== 'string' && !isRegExp(wanted))
    throw command.error(`it takes a text or a RegExp to wait for, but got ${describeValue(wanted)}.`)
  const regex =
    typeof wanted === 'string'
      ? new RegExp(quoteRegex(wanted), 'g')
      : new RegExp(wanted.source, `${wanted.flags.replace(/[gy]/g, '')}g`)
  let last = { length: -1, at: 0 }
  for (; ; await sleep(POLL_MS)) {
    command.look()
    const { printed, outcome } = command
    const length = printed[0].length + printed[1].length
    if (length !== last.length) last = { length, at: now() }
    const found = search.find(regex)
    const mayGrow =
      found?.touchesEnd &&
      typeof wanted !== 'string' &&
      !outcome &&
      now() < Math.min(last.at + SETTLE_MS, deadline.at)
    if (outcome instanceof GoldenError) throw outcome
    if (found && !mayGrow) {
      found.accept()
      return found.match
    }
    if (!found && isOnlyWait()) search.forgetOldText()
    if (outcome) {
      const how = outcome.signal ?? `exit code ${outcome.exitCode}`
      throw command.error(
        `it ended with ${how} before it printed ${describeValue(wanted)}. ${whyNotFound(command, regex) ?? 'Correct the text, or see why it ended.'}`,
      )
    }
    if (!found && now() > deadline.at)
      throw command.error(
        `it did not print ${describeValue(wanted)} within ${deadline.timeout} ms. ${whyNotFound(command, regex) ?? 'Correct the text, or raise the timeout.'}`,
      )
  }
}

/** For a text that the error's own excerpt would show. */
function whyNotFound({ printed, terminal }: RunningCommand, regex: RegExp): string | undefined {
  if (printed.some((bytes) => withoutEscapes(bytes.toString()).search(regex) >= 0))
    return 'It has printed that earlier, but a wait starts after the last thing found, or the last key of an answer().'
  if (terminal && renderTerminal(terminal).search(regex) >= 0)
    return 'The screen shows that, but it was drawn in pieces. Wait for one piece, or poll screen().'
  return undefined
}
