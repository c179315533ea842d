import { on } from 'node:events'
import { emitKeypressEvents, type Key } from 'node:readline'
import { styleOf } from '../check/report-style.js'

/** Offers the choices, and waits for the first letter of one. Ctrl-C, Ctrl-D and the end of the input are `'quit'`. */
export type Choose = <Choice extends string>(choices: readonly Choice[]) => Promise<Choice | 'quit'>

export function openKeyboard(): { readonly choose: Choose; close(): void } {
  const { stdin } = process
  const style = styleOf()
  emitKeypressEvents(stdin)
  stdin.setRawMode(true)
  const presses = on(stdin, 'keypress', { close: ['end'] }) as AsyncIterator<[string | undefined, Key]>
  return {
    async choose(choices) {
      console.log(
        `\n${choices.map((choice) => style.changed(`[${choice[0]}]`) + choice.slice(1)).join('  ')}`,
      )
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
