import { loadChalk } from '../support/lazy-imports.js'

type Paint = (text: string) => string

export interface Style {
  /** Without colour, carets point at what changed. */
  readonly colour: boolean
  readonly ascii: boolean
  readonly removed: Paint
  readonly added: Paint
  readonly warning: Paint
  readonly changed: Paint
  readonly quiet: Paint
  /** Vitest paints a whole message red, and this undoes that. */
  readonly plain: Paint
}

const same: Paint = (text) => text

export function createStyle({ color, ascii }: { readonly color: boolean; readonly ascii: boolean }): Style {
  if (!color) {
    return {
      colour: false,
      ascii,
      removed: same,
      added: same,
      warning: same,
      changed: same,
      quiet: same,
      plain: same,
    }
  }
  const chalk = new (loadChalk().Chalk)({ level: 1 })
  return {
    colour: true,
    ascii,
    removed: chalk.red,
    added: chalk.green,
    warning: chalk.yellow,
    changed: chalk.inverse,
    quiet: chalk.dim,
    // chalk joins all its arguments, and this one is passed to `map`.
    plain: (text) => chalk.reset(text),
  }
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`
}
