import { widthOf } from '../../support/char-width.js'
import { GoldenError } from '../../support/errors.js'

/** A character with its combining marks, or `undefined` where nothing is printed. */
type Cell = string | undefined

/** The second column of a wide character. */
const TAIL = ''
/** Shifting or clearing a cell is this much cheaper than making one, and takes no memory. */
const SHIFTS_PER_CELL = 64

/**
 * A few bytes can ask for a billion blank cells, or shift a long line again and again.
 * Such work is paid from an allowance, which keeps time and memory linear in the output.
 */
export class Allowance {
  #cells: number

  constructor(outputLength: number) {
    this.#cells = Math.min(2 ** 22 + 8 * outputLength, 2 ** 25)
  }

  spend(cells: number): void {
    this.#cells -= Math.max(0, cells)
    if (this.#cells >= 0) return
    throw new GoldenError(
      "its cursor moves and edits span millions of cells, too many for ansi: 'screen'. " +
        "Check the program's escape sequences, or use ansi: 'keep' to compare them as text.",
      { file: 'output' },
    )
  }
}

/** The cells of a screen without right or bottom edge, and its cursor. Rows and columns count from 0. */
export class Grid {
  row = 0
  column = 0
  #saved = { row: 0, column: 0 }
  #lowestFedRow = 0
  #rows: (Cell[] | undefined)[] = []
  readonly #allowance: Allowance

  constructor(allowance: Allowance) {
    this.#allowance = allowance
  }

  moveTo(row: number, column: number): void {
    this.row = Math.max(0, row)
    this.column = Math.max(0, column)
  }

  saveCursor(): void {
    this.#saved = { row: this.row, column: this.column }
  }

  restoreCursor(): void {
    this.moveTo(this.#saved.row, this.#saved.column)
  }

  newLine(): void {
    this.moveTo(this.row + 1, 0)
    this.#lowestFedRow = Math.max(this.#lowestFedRow, this.row)
  }

  print(text: string, inserting: boolean): void {
    this.#pad(this.#rows, this.row)
    const cells = this.#rows[this.row] ?? []
    this.#rows[this.row] = cells
    this.#pad(cells, this.column)
    for (const character of text) {
      const width = widthOf(character)
      const base = cells[this.column - 1] === TAIL ? this.column - 2 : this.column - 1
      if (width === 0 && base >= 0) {
        cells[base] = (cells[base] ?? ' ') + character
        continue
      }
      const columns = Math.max(width, 1)
      if (inserting) this.insertCells(columns)
      breakWide(cells, this.column)
      breakWide(cells, this.column + columns)
      cells[this.column++] = character
      if (width === 2) cells[this.column++] = TAIL
    }
  }

  eraseCells(from: number, to: number): void {
    const cells = this.#rows[this.row]
    if (!cells || from >= cells.length) return
    breakWide(cells, from)
    breakWide(cells, to)
    if (to >= cells.length) {
      cells.length = from
      return
    }
    this.#allowance.spend((to - from) / SHIFTS_PER_CELL)
    cells.fill(undefined, from, to)
  }

  insertCells(count: number): void {
    const cells = this.#rows[this.row] ?? []
    breakWide(cells, this.column)
    this.#insert(cells, this.column, count)
  }

  deleteCells(count: number): void {
    const cells = this.#rows[this.row] ?? []
    breakWide(cells, this.column)
    breakWide(cells, this.column + count)
    this.#delete(cells, this.column, count)
  }

  eraseRowsAbove(): void {
    this.#allowance.spend(Math.min(this.row, this.#rows.length) / SHIFTS_PER_CELL)
    this.#rows.fill(undefined, 0, this.row)
  }

  eraseRowsFrom(row: number): void {
    this.#rows.length = Math.min(this.#rows.length, row)
  }

  insertRows(row: number, count: number): void {
    this.#insert(this.#rows, row, count)
  }

  deleteRows(row: number, count: number): void {
    this.#delete(this.#rows, row, count)
  }

  /** Blank rows at the end count down to the cursor, but only those that a newline reached. */
  toString(): string {
    const cursorRow = Math.min(this.row, this.#lowestFedRow)
    this.#pad(this.#rows, cursorRow + 1)
    const lines = this.#rows.map(spellRow)
    const last = Math.max(
      lines.findLastIndex((line) => line !== ''),
      cursorRow,
    )
    return lines.slice(0, last + 1).join('\n')
  }

  #pad(items: unknown[], length: number): void {
    this.#allowance.spend(length - items.length)
    while (items.length < length) items.push(undefined)
  }

  #insert(items: unknown[], index: number, count: number): void {
    const end = items.length
    if (index >= end) return
    this.#allowance.spend((end - index) / SHIFTS_PER_CELL)
    this.#pad(items, end + count)
    for (let from = end - 1; from >= index; from--) items[from + count] = items[from]
    items.fill(undefined, index, index + count)
  }

  #delete(items: unknown[], index: number, count: number): void {
    this.#allowance.spend((items.length - index - count) / SHIFTS_PER_CELL)
    items.splice(index, count)
  }
}

/** Blanks a wide character that an edit starting or ending at `column` would cut in two. */
function breakWide(cells: Cell[], column: number): void {
  if (cells[column] === TAIL) cells.fill(undefined, column - 1, column + 1)
}

function spellRow(cells: readonly Cell[] = []): string {
  const end = cells.findLastIndex((cell) => cell !== undefined) + 1
  return cells
    .slice(0, end)
    .map((cell) => cell ?? ' ')
    .join('')
}
