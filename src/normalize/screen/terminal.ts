import { Allowance, Grid } from './cells.js'

const TAB_WIDTH = 8
const MAX_PARAMETER = 2 ** 31 - 1
const CONTROL = /[\x00-\x09\x0b-\x1f\x7f-\x9f]/

// As in a terminal, a sequence that is cut short by ESC, CAN or the end of the output shows nothing.
const TOKEN = new RegExp(
  [
    /(?<text>[^\x00-\x1f\x7f-\x9f]+)/,
    /(?:\x1b\[|\x9b)(?<parameters>[\x00-\x17\x19\x1c-\x3f\x7f]*)(?<command>[@-~]?)/,
    /(?:\x1b\]|\x9d)[^\x07\x18\x1a\x1b\x9c]*/, // OSC, up to its terminator, which is a token of its own
    /(?:\x1b[PX^_]|[\x90\x98\x9e\x9f])[^\x18\x1a\x1b\x9c]*/, // DCS, SOS, PM and APC, likewise
    /\x1b[ -/]*[0-~]/,
    /[\x00-\x1f\x7f-\x9f]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
)

/** What a terminal of unbounded width and height finally shows, as plain text. `\n` acts as CR and LF. */
export function renderScreen(text: string): string {
  if (!CONTROL.test(text)) return text
  const terminal = new Terminal(new Allowance(text.length))
  for (const { 0: token, groups = {} } of text.matchAll(TOKEN)) {
    if (groups.text !== undefined) terminal.print(groups.text)
    else if (groups.parameters !== undefined) terminal.sequence(groups.parameters, groups.command ?? '')
    else terminal.control(token)
  }
  return terminal.toString()
}

class Terminal {
  readonly #allowance: Allowance
  #main: Grid
  #grid: Grid
  #inserting = false
  #lastPrinted = ''

  constructor(allowance: Allowance) {
    this.#allowance = allowance
    this.#main = new Grid(allowance)
    this.#grid = this.#main
  }

  toString(): string {
    return this.#grid.toString()
  }

  print(text: string): void {
    this.#grid.print(text, this.#inserting)
    this.#lastPrinted = text
  }

  control(token: string): void {
    const grid = this.#grid
    switch (token) {
      case '\n':
      case '\v':
      case '\f':
      case '\x85':
      case '\x1bE':
        grid.newLine()
        break
      case '\x1b7':
        grid.saveCursor()
        break
      case '\x1b8':
        grid.restoreCursor()
        break
      case '\x1bc':
        this.#main = new Grid(this.#allowance)
        this.#grid = this.#main
        this.#inserting = false
        break
      case '\x8d':
      case '\x1bM':
        this.#run(grid.row === 0 ? 'T' : 'A', [])
        break
      default:
        this.#run(CONTROL_COMMANDS.get(token) ?? '', [])
    }
  }

  sequence(body: string, command: string): void {
    // A control character inside a sequence takes effect, and the sequence goes on.
    const parameters = body.replace(/[\x00-\x1f\x7f]/g, (control) => {
      this.control(control)
      return ''
    })
    if (command === 'm' || !/^\??[\d;]*$/.test(parameters)) return
    const isPrivate = parameters.startsWith('?')
    const numbers = parameters
      .slice(isPrivate ? 1 : 0)
      .split(';')
      .map((digits) => Math.min(Number(digits), MAX_PARAMETER))
    if (command === 'h' || command === 'l') {
      for (const mode of numbers) this.#setMode(`${isPrivate ? '?' : ''}${mode}`, command === 'h')
    } else if (!isPrivate || command === 'J' || command === 'K') {
      this.#run(command, numbers)
    }
  }

  #run(command: string, [first = 0, second = 0]: readonly number[]): void {
    const count = Math.max(first, 1)
    if (command === 'b') this.#repeat(count)
    else if (command === 'H' || command === 'f') this.#grid.moveTo(first - 1, second - 1)
    else if (command === 'J') eraseInDisplay(this.#grid, first)
    else if (command === 'K') eraseInLine(this.#grid, first)
    else COUNTED_COMMANDS[command]?.(this.#grid, count)
  }

  #repeat(count: number): void {
    this.#allowance.spend(count)
    this.print([...this.#lastPrinted.slice(-2)].at(-1)?.repeat(count) ?? '')
  }

  #setMode(mode: string, on: boolean): void {
    if (mode === '4') this.#inserting = on
    const keepsCursor = mode === '?1048' || mode === '?1049'
    if (keepsCursor && on) this.#grid.saveCursor()
    if (mode === '?47' || mode === '?1047' || mode === '?1049') this.#showAlternate(on)
    if (keepsCursor && !on) this.#grid.restoreCursor()
  }

  #showAlternate(on: boolean): void {
    if (on === (this.#grid !== this.#main)) return
    const { row, column } = this.#grid
    this.#grid = on ? new Grid(this.#allowance) : this.#main
    this.#grid.moveTo(row, column)
  }
}

/** Controls that do the same as a CSI command without parameters. */
const CONTROL_COMMANDS: ReadonlyMap<string, string> = new Map([
  ['\r', 'G'],
  ['\b', 'D'],
  ['\t', 'I'],
  ['\x84', 'B'],
  ['\x1bD', 'B'],
])

/** CSI commands by final character. Their parameter is 1 where it is missing or 0. */
const COUNTED_COMMANDS: Readonly<Record<string, (grid: Grid, count: number) => void>> = {
  A: (grid, count) => grid.moveTo(grid.row - count, grid.column),
  B: (grid, count) => grid.moveTo(grid.row + count, grid.column),
  e: (grid, count) => grid.moveTo(grid.row + count, grid.column),
  C: (grid, count) => grid.moveTo(grid.row, grid.column + count),
  a: (grid, count) => grid.moveTo(grid.row, grid.column + count),
  D: (grid, count) => grid.moveTo(grid.row, grid.column - count),
  E: (grid, count) => grid.moveTo(grid.row + count, 0),
  F: (grid, count) => grid.moveTo(grid.row - count, 0),
  G: (grid, column) => grid.moveTo(grid.row, column - 1),
  '`': (grid, column) => grid.moveTo(grid.row, column - 1),
  d: (grid, row) => grid.moveTo(row - 1, grid.column),
  I: (grid, count) => grid.moveTo(grid.row, (Math.floor(grid.column / TAB_WIDTH) + count) * TAB_WIDTH),
  Z: (grid, count) => grid.moveTo(grid.row, (Math.ceil(grid.column / TAB_WIDTH) - count) * TAB_WIDTH),
  s: (grid) => grid.saveCursor(),
  u: (grid) => grid.restoreCursor(),
  '@': (grid, count) => grid.insertCells(count),
  P: (grid, count) => grid.deleteCells(count),
  X: (grid, count) => grid.eraseCells(grid.column, grid.column + count),
  S: (grid, count) => grid.deleteRows(0, count),
  T: (grid, count) => grid.insertRows(0, count),
  L: (grid, count) => {
    grid.insertRows(grid.row, count)
    grid.moveTo(grid.row, 0)
  },
  M: (grid, count) => {
    grid.deleteRows(grid.row, count)
    grid.moveTo(grid.row, 0)
  },
}

/** Part 0 is from the cursor on, 1 is up to and including the cursor, and 2 is all. */
function eraseInLine(grid: Grid, part: number): void {
  if (part > 2) return
  grid.eraseCells(part === 0 ? grid.column : 0, part === 1 ? grid.column + 1 : Number.POSITIVE_INFINITY)
}

/** Part 3 is the scrollback, which a screen of unbounded height does not have. */
function eraseInDisplay(grid: Grid, part: number): void {
  eraseInLine(grid, part)
  if (part === 0) grid.eraseRowsFrom(grid.row + 1)
  else if (part === 1) grid.eraseRowsAbove()
  else if (part === 2) grid.eraseRowsFrom(0)
}
