import { on } from 'node:events'
import { emitKeypressEvents, type Key } from 'node:readline'
import { styleOf } from '../check/report-style.js'
import { type PendingResult, resultPath, stateOf } from '../housekeeping/pending-results.js'
import { splitGolden } from '../language/golden-text.js'
import { rows } from '../report/row.js'
import type { Style } from '../report/style.js'
import { OpenGoldens, shownName } from '../store/deferred-writes.js'
import { fromHere } from '../store/files.js'
import { GoldenError } from '../support/errors.js'
import { shownLine } from '../support/origin.js'
import { type Command, EXIT } from './command.js'
import { describePending } from './diff.js'
import { acceptAll, loosened, rejectOne, select } from './pending.js'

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
    try {
      for (const [at, pending] of all.entries()) {
        const choices = present(pending, `${at + 1}/${all.length}`, style)
        console.log(
          `\n${choices.map((choice) => style.changed(`[${choice[0]}]`) + choice.slice(1)).join('  ')}`,
        )
        const choice = await keyboard.choose(choices)
        if (choice === 'quit') break
        if (choice === 'reject') rejectOne(pending)
        if (choice === 'reject' || (choice !== 'skip' && acceptAll([pending], choice === 'loosen'))) left--
      }
    } finally {
      keyboard.close()
    }
    console.log(`\n${left === 0 ? 'All reviewed.' : `${left} still pending.`}`)
    return EXIT.ok
  },
}

/** Shows what accepting would change in the golden, and returns what can be done about it. */
function present(pending: PendingResult, position: string, style: Style): Choice[] {
  const name = shownName(pending)
  // Opened afresh, as accepting the result before may have rewritten the same source.
  const found = stateOf(pending, new OpenGoldens())
  console.log(`\n[${position}] ${describePending(pending, found, style, 'short').join('\n')}`)
  if ('why' in found) return ['reject', 'skip', 'quit']
  console.log(style.quiet(`\nThe whole result: ${fromHere(resultPath(pending))}`))
  const loose = loosened(found, name)
  if (!loose) return ['accept', 'reject', 'skip', 'quit']
  const plain = new Set(splitGolden(found.result.toString()))
  const lines = splitGolden(loose.text).flatMap((text, line) =>
    plain.has(text) ? [] : rows(`  ${shownLine(found.origin, line + 1)}`, { text }, style),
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
