type Paint = (text: string) => string

export interface Style {
  /** Without colour, carets point at what changed. */
  readonly colour: boolean
  readonly ascii: boolean
  /** How many lines of its file come before the golden's first. */
  readonly above: number
  readonly removed: Paint
  readonly added: Paint
  readonly warning: Paint
  readonly changed: Paint
  readonly quiet: Paint
  /** Vitest paints a whole message red, and this undoes that. */
  readonly plain: Paint
}

export function createStyle({ color, ascii }: { readonly color: boolean; readonly ascii: boolean }): Style {
  // Each line is painted by itself, and goes on in its colour after an inner one has ended.
  const paint = (on: number, off: number): Paint => {
    const [start, end] = [`\x1b[${on}m`, `\x1b[${off}m`]
    return (text) =>
      color && text
        ? start + text.replaceAll(end, end + start).replaceAll('\n', `${end}\n${start}`) + end
        : text
  }
  return {
    colour: color,
    ascii,
    above: 0,
    removed: paint(31, 39),
    added: paint(32, 39),
    warning: paint(33, 39),
    changed: paint(7, 27),
    quiet: paint(2, 22),
    plain: paint(0, 0),
  }
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`
}
