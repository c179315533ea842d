import { Chalk, type ColorName, type ModifierName } from 'chalk'

type Paint = (text: string) => string

export interface Style {
  /** Without colour, carets point at what changed. */
  readonly colour: boolean
  readonly ascii: boolean
  /** How many lines of its file come before the golden's first. */
  readonly above: number
  /** No line is cut short, and no difference is left out. */
  readonly isWhole: boolean
  readonly removed: Paint
  readonly added: Paint
  readonly warning: Paint
  readonly changed: Paint
  readonly quiet: Paint
  /** Vitest paints a whole message red, and this undoes that. */
  readonly plain: Paint
}

export function createStyle({ color, ascii }: { readonly color: boolean; readonly ascii: boolean }): Style {
  // The caller has decided on colour. chalk's own guess would be wrong in a worker, whose stdout is a pipe.
  const chalk = new Chalk({ level: color ? 1 : 0 })
  // chalk prints all of its arguments, and so would print the index that `map` passes.
  const paint =
    (name: ColorName | ModifierName): Paint =>
    (text) =>
      chalk[name](text)
  return {
    colour: color,
    ascii,
    above: 0,
    isWhole: false,
    removed: paint('red'),
    added: paint('green'),
    warning: paint('yellow'),
    changed: paint('inverse'),
    quiet: paint('dim'),
    plain: paint('reset'),
  }
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`
}
