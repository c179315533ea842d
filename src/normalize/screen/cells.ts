import { widthOf } from '../../support/char-width.js'
import { GoldenError } from '../../support/errors.js'
import { markUp, type Pen, PLAIN } from './markup.js'

/** A character with its combining marks, or `undefined` where nothing is printed. */
type Cell = string | { readonly text: string; readonly pen: Pen } | undefined

export interface ScreenSize {
  readonly columns: number
  readonly rows: number
}

/** The cell that fills the second column of a wide character. */
const WIDE_TAIL = ''
/** Shifting or clearing this many cells is charged as making one, as it is fast and takes no memory. */
const SHIFTS_PER_CELL = 64

/**
 * A few bytes of escape codes can ask for a billion blank cells, or shift a long line again and again. Such
 * work is charged to this budget, which keeps time and memory linear in the length of the output.
 */
export class CellBudget {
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

/** The cells of a screen and of what has scrolled off it, and its cursor. Rows and columns count from 0. */
export class ScreenBuffer {
  row = 0
  /** After a character is printed in the last column, this is one past it, and the next character wraps. */
  column = 0
  /** The first row that has not scrolled off. */
  top = 0
  pen: Pen = PLAIN
  #saved = { row: 0, column: 0, pen: PLAIN }
  #lowestNewlineRow = 0
  #rows: (Cell[] | undefined)[] = []
  readonly #budget: CellBudget
  #size: ScreenSize

  constructor(budget: CellBudget, size: ScreenSize) {
    this.#budget = budget
    this.#size = size
  }

  /** What has been printed stays as it is, and is not wrapped anew. */
  resize(size: ScreenSize): void {
    this.#size = size
    this.top = Math.max(this.top, this.row - size.rows + 1)
    this.column = Math.min(this.column, size.columns)
  }

  moveTo(row: number, column: number): void {
    this.row = Math.max(this.top, Math.min(row, this.top + this.#size.rows - 1))
    this.column = Math.max(0, Math.min(column, this.#size.columns - 1))
  }

  saveCursor(): void {
    this.#saved = { row: this.row, column: this.column, pen: this.pen }
  }

  restoreCursor(): void {
    this.moveTo(this.#saved.row, this.#saved.column)
    this.pen = this.#saved.pen
  }

  /** Moves the cursor to `column` of the next row, scrolling if it is at the bottom of the screen. */
  down(column: number): void {
    if (this.row === this.top + this.#size.rows - 1) this.top++
    this.moveTo(this.row + 1, column)
  }

  newLine(): void {
    this.down(0)
    this.#lowestNewlineRow = Math.max(this.#lowestNewlineRow, this.row)
  }

  print(text: string, inserting: boolean): void {
    let cells = this.#cellsUpToCursor()
    for (const character of text) {
      const width = widthOf(character)
      const base = cells[this.column - 1] === WIDE_TAIL ? this.column - 2 : this.column - 1
      if (width === 0 && base >= 0) {
        const cell = cells[base] ?? ' '
        cells[base] = typeof cell === 'string' ? cell + character : { ...cell, text: cell.text + character }
        continue
      }
      const columns = Math.max(width, 1)
      if (this.column + columns > this.#size.columns) {
        this.eraseCells(this.column, Number.POSITIVE_INFINITY)
        this.newLine()
        cells = this.#cellsUpToCursor()
      }
      if (inserting) this.insertCells(columns)
      eraseSplitCharacter(cells, this.column)
      eraseSplitCharacter(cells, this.column + columns)
      cells[this.column++] = this.pen.words ? { text: character, pen: this.pen } : character
      if (width === 2) cells[this.column++] = WIDE_TAIL
    }
  }

  eraseCells(from: number, to: number): void {
    const cells = this.#rows[this.row]
    if (!cells || from >= cells.length) return
    eraseSplitCharacter(cells, from)
    eraseSplitCharacter(cells, to)
    if (to >= cells.length) {
      cells.length = from
      return
    }
    this.#budget.spend((to - from) / SHIFTS_PER_CELL)
    cells.fill(undefined, from, to)
  }

  insertCells(count: number): void {
    const cells = this.#rows[this.row] ?? []
    eraseSplitCharacter(cells, this.column)
    this.#insert(cells, this.column, count)
    this.eraseCells(this.#size.columns, Number.POSITIVE_INFINITY)
  }

  deleteCells(count: number): void {
    const cells = this.#rows[this.row] ?? []
    eraseSplitCharacter(cells, this.column)
    eraseSplitCharacter(cells, this.column + count)
    this.#delete(cells, this.column, count)
  }

  eraseRowsAbove(): void {
    this.#budget.spend(Math.min(this.row, this.#rows.length) / SHIFTS_PER_CELL)
    this.#rows.fill(undefined, this.top, this.row)
  }

  eraseScrollback(): void {
    const { top } = this
    this.#delete(this.#rows, 0, top)
    this.top = 0
    this.row -= top
    this.#lowestNewlineRow -= top
    this.#saved.row -= top
  }

  eraseRowsFrom(row: number): void {
    this.#rows.length = Math.min(this.#rows.length, row)
  }

  insertRows(row: number, count: number): void {
    this.#insert(this.#rows, row, count)
    this.eraseRowsFrom(this.top + this.#size.rows)
  }

  deleteRows(row: number, count: number): void {
    this.#delete(this.#rows, row, count)
  }

  /** All rows as text. Blank rows at the end are kept down to the cursor, but only if a newline got there. */
  text(styled: boolean): string {
    const cursorRow = Math.min(this.row, this.#lowestNewlineRow)
    this.#pad(this.#rows, cursorRow + 1)
    const lines = this.#rows.map((cells) => formatRow(cells ?? [], styled))
    const last = Math.max(
      lines.findLastIndex((line) => line !== ''),
      cursorRow,
    )
    return lines.slice(0, last + 1).join('\n')
  }

  #cellsUpToCursor(): Cell[] {
    this.#pad(this.#rows, this.row)
    const cells = this.#rows[this.row] ?? []
    this.#rows[this.row] = cells
    this.#pad(cells, this.column)
    return cells
  }

  #pad(items: unknown[], length: number): void {
    this.#budget.spend(length - items.length)
    while (items.length < length) items.push(undefined)
  }

  #insert(items: unknown[], index: number, count: number): void {
    const end = items.length
    if (index >= end) return
    this.#budget.spend((end - index) / SHIFTS_PER_CELL)
    this.#pad(items, end + count)
    for (let from = end - 1; from >= index; from--) items[from + count] = items[from]
    items.fill(undefined, index, index + count)
  }

  #delete(items: unknown[], index: number, count: number): void {
    this.#budget.spend((items.length - index - count) / SHIFTS_PER_CELL)
    items.splice(index, count)
  }
}

/** Blanks a wide character that an edit starting or ending at `column` would cut in two. */
function eraseSplitCharacter(cells: Cell[], column: number): void {
  if (cells[column] === WIDE_TAIL) cells.fill(undefined, column - 1, column + 1)
}

function formatRow(cells: readonly Cell[], styled: boolean): string {
  const end = cells.findLastIndex((cell) => cell !== undefined) + 1
  const shown = cells.slice(0, end).map((cell) => cell ?? ' ')
  if (!styled) return shown.join('')
  return markUp(
    shown
      .filter((cell) => cell !== WIDE_TAIL)
      .map((cell) => (typeof cell === 'string' ? { text: cell, pen: PLAIN } : cell)),
  )
}
