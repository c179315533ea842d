import { on } from 'node:events'
import { emitKeypressEvents, type Key } from 'node:readline'
import { loosened } from '../check/loosened.js'
import { styleOf } from '../check/report-style.js'
import { stateOf } from '../housekeeping/pending-results.js'
import { rows } from '../report/row.js'
import type { Style } from '../report/style.js'
import { type Change, textOf } from '../store/change.js'
import { fromHere } from '../store/files.js'
import { type Pending, pendingPath } from '../store/pending.js'
import { Stores } from '../store/stores.js'
import { GoldenError } from '../support/errors.js'
import { shownLine } from '../support/origin.js'
import { acceptAll } from './accept.js'
import { type Command, EXIT } from './command.js'
import { describePending } from './diff.js'
import { rejectOne, select } from './pending.js'

type Choice = 'accept' | 'loosen' | 'reject' | 'skip' | 'quit'

export const review: Command = {
  options: {},
  async run(filters) {
    const all = select(filters)
    if (all.length === 0) return EXIT.ok
    if (!process.stdin.isTTY) {
      throw new GoldenError(
        'review needs a terminal. Without one, use vitest-golden status, accept and reject.',
      )
    }
    const style = styleOf()
    const keyboard = openKeyboard()
    let left = all.length
    let wasRefused = false
    try {
      for (const [at, pending] of all.entries()) {
        const choices = present(pending, `${at + 1}/${all.length}`, style)
        console.log(
          `\n${choices.map((choice) => style.changed(`[${choice[0]}]`) + choice.slice(1)).join('  ')}`,
        )
        const choice = await keyboard.choose(choices)
        if (choice === 'quit') break
        if (choice === 'reject') rejectOne(pending)
        if (choice === 'skip') continue
        if (choice === 'reject' || acceptAll([pending], choice === 'loosen')) left--
        else wasRefused = true
      }
    } finally {
      keyboard.close()
    }
    console.log(`\n${left === 0 ? 'All reviewed.' : `${left} still pending.`}`)
    return wasRefused ? EXIT.mismatch : EXIT.ok
  },
}

/** Shows what accepting would change in the golden, and returns what can be done about it. */
function present(pending: Pending, position: string, style: Style): Choice[] {
  // Opened afresh, as accepting the result before may have rewritten the same file.
  const stores = new Stores()
  const found = stateOf(pending, stores)
  console.log(`\n[${position}] ${describePending(pending, found, stores, style, 'short').join('\n')}`)
  if ('why' in found) return ['reject', 'skip', 'quit']
  console.log(style.quiet(`\nThe whole result: ${fromHere(pendingPath(pending.address, 'new'))}`))
  const loose = loosened(found.change)
  if (!loose) return ['accept', 'reject', 'skip', 'quit']
  const linesOf = ({ after = '' }: Change): string[] => textOf(after).split(/\r?\n/)
  const [plain, origin] = [new Set(linesOf(found.change)), stores.originOf(pending.address)]
  const lines = linesOf(loose.change).flatMap((text, line) =>
    plain.has(text) ? [] : rows(`  ${shownLine(origin, line + 1)}`, { text }, style),
  )
  console.log(['', 'Loosening would write:', ...lines.slice(0, 20)].join('\n'))
  return ['accept', 'loosen', 'reject', 'skip', 'quit']
}

function openKeyboard(): { choose(choices: readonly Choice[]): Promise<Choice>; close(): void } {
  const { stdin } = process
  emitKeypressEvents(stdin)
  stdin.setRawMode(true)
  const presses = on(stdin, 'keypress', { close: ['end'] }) as AsyncIterator<[string | undefined, Key]>
  return {
    async choose(choices): Promise<Choice> {
      for (let press = await presses.next(); !press.done; press = await presses.next()) {
        const [, { name, ctrl }] = press.value
        if (ctrl && (name === 'c' || name === 'd')) break
        const choice = choices.find((word) => !ctrl && word[0] === name)
        if (choice) return choice
      }
      return 'quit'
    },
    close(): void {
      stdin.setRawMode(false).pause()
    },
  }
}
