// What each control character and escape sequence does to a screen.

import { type CellBudget, ScreenBuffer, type ScreenSize } from './cells.js'
import { penOf } from './markup.js'
import { afterSgr, withLink } from './style.js'

const TAB_WIDTH = 8
const MAX_PARAMETER = 2 ** 31 - 1
const LINK = /^(?:\x1b\]|\x9d)8;[^;]*;/

export class Emulator {
  #main: ScreenBuffer
  #grid: ScreenBuffer
  #inserting = false
  #lastPrinted = ''

  constructor(
    private readonly budget: CellBudget,
    private size: ScreenSize,
    private readonly styled: boolean,
  ) {
    this.#main = new ScreenBuffer(budget, size)
    this.#grid = this.#main
  }

  get grid(): ScreenBuffer {
    return this.#grid
  }

  resize(size: ScreenSize): void {
    this.size = size
    for (const grid of [this.#main, this.#grid]) grid.resize(size)
  }

  toString(): string {
    return this.#grid.text(this.styled)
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
      case '\x84':
      case '\x1bD':
        grid.down(grid.column)
        break
      case '\x1b7':
        grid.saveCursor()
        break
      case '\x1b8':
        grid.restoreCursor()
        break
      case '\x1bc':
        this.#main = new ScreenBuffer(this.budget, this.size)
        this.#grid = this.#main
        this.#inserting = false
        break
      case '\x8d':
      case '\x1bM':
        grid.moveTo(grid.row, grid.column)
        this.#runCommand(grid.row === grid.top ? 'T' : 'A', [])
        break
      default:
        if (this.styled && LINK.test(token))
          grid.pen = penOf(withLink(grid.pen.style, token.replace(LINK, '')))
        else this.#runCommand(CONTROL_COMMANDS.get(token) ?? '', [])
    }
  }

  sequence(body: string, command: string): void {
    // A control character inside a sequence takes effect, and the sequence goes on.
    const parameters = body.replace(/[\x00-\x1f\x7f]/g, (control) => {
      this.control(control)
      return ''
    })
    if (command === 'm' && this.styled && /^[\d;:]*$/.test(parameters))
      this.#grid.pen = penOf(afterSgr(this.#grid.pen.style, parameters))
    if (command === 'm' || !/^\??[\d;]*$/.test(parameters)) return
    const isPrivate = parameters.startsWith('?')
    const numbers = parameters
      .slice(isPrivate ? 1 : 0)
      .split(';')
      .map((digits) => Math.min(Number(digits), MAX_PARAMETER))
    if (command === 'h' || command === 'l') {
      for (const mode of numbers) this.#setMode(`${isPrivate ? '?' : ''}${mode}`, command === 'h')
    } else if (!isPrivate || command === 'J' || command === 'K') {
      this.#runCommand(command, numbers)
    }
  }

  #runCommand(command: string, [first = 0, second = 0]: readonly number[]): void {
    const count = Math.max(first, 1)
    if (command === 'b') this.#repeat(count)
    else if (command === 'H' || command === 'f') this.#grid.moveTo(this.#grid.top + first - 1, second - 1)
    else if (command === 'J') eraseInDisplay(this.#grid, first)
    else if (command === 'K') eraseInLine(this.#grid, first)
    else if (command in COUNTED_COMMANDS) {
      // A cursor waiting to wrap is past the last column. All but tab, scroll and save move it back first.
      if (!'ISTZs'.includes(command)) this.#grid.moveTo(this.#grid.row, this.#grid.column)
      else if (this.#grid.column === this.size.columns && 'IZ'.includes(command)) return
      COUNTED_COMMANDS[command]?.(this.#grid, count)
    }
  }

  #repeat(count: number): void {
    this.budget.spend(count)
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
    const { row, column, top, pen } = this.#grid
    this.#grid = on ? new ScreenBuffer(this.budget, this.size) : this.#main
    this.#grid.moveTo(this.#grid.top + row - top, column)
    this.#grid.pen = pen
  }
}

/** Control characters that do the same as a CSI (`ESC [`) command without parameters. */
const CONTROL_COMMANDS: ReadonlyMap<string, string> = new Map([
  ['\r', 'G'],
  ['\b', 'D'],
  ['\t', 'I'],
])

/** CSI commands by final character. Their parameter is 1 where it is missing or 0. */
const COUNTED_COMMANDS: Readonly<Record<string, (grid: ScreenBuffer, count: number) => void>> = {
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
  d: (grid, row) => grid.moveTo(grid.top + row - 1, grid.column),
  I: (grid, count) => grid.moveTo(grid.row, (Math.floor(grid.column / TAB_WIDTH) + count) * TAB_WIDTH),
  Z: (grid, count) => grid.moveTo(grid.row, (Math.ceil(grid.column / TAB_WIDTH) - count) * TAB_WIDTH),
  s: (grid) => grid.saveCursor(),
  u: (grid) => grid.restoreCursor(),
  '@': (grid, count) => grid.insertCells(count),
  P: (grid, count) => grid.deleteCells(count),
  X: (grid, count) => grid.eraseCells(grid.column, grid.column + count),
  S: (grid, count) => grid.deleteRows(grid.top, count),
  T: (grid, count) => grid.insertRows(grid.top, count),
  L: (grid, count) => {
    grid.insertRows(grid.row, count)
    grid.moveTo(grid.row, 0)
  },
  M: (grid, count) => {
    grid.deleteRows(grid.row, count)
    grid.moveTo(grid.row, 0)
  },
}

/** Erases from the cursor on if `part` is 0, up to and including the cursor if 1, and the whole row if 2. */
function eraseInLine(grid: ScreenBuffer, part: number): void {
  if (part > 2) return
  grid.eraseCells(part === 0 ? grid.column : 0, part === 1 ? grid.column + 1 : Number.POSITIVE_INFINITY)
}

function eraseInDisplay(grid: ScreenBuffer, part: number): void {
  eraseInLine(grid, part)
  if (part === 0) grid.eraseRowsFrom(grid.row + 1)
  else if (part === 1) grid.eraseRowsAbove()
  else if (part === 2) grid.eraseRowsFrom(grid.top)
  else if (part === 3) grid.eraseScrollback()
}
