// A value that grows by a digit moves the padding and borders around it, whether or not these runs show that.
import type { Range } from '../../language/find-values.js'
import { RULING } from '../../language/named-spans.js'
import { tagsIn } from '../../language/scanner.js'
import { paddingBeside } from '../record-line.js'
import type { VaryingToken } from '../varying-tokens.js'

export interface LearntLine {
  readonly text: string
  readonly tokens: VaryingToken[]
}

const GROWS = /^:(?:int|number|duration|bytes)$|^\/\\d/
const COLUMN_RULE = /[│┃║|┌┬┐├┼┤└┴┘╭╮╰╯╔╦╗╠╬╣╚╩╝]|(?<=^|-)\+|\+(?=-)/g
const BORDER = new RegExp(`(${RULING})\\1{3,}`, 'g')
const WHOLE_BORDER = new RegExp(`^(${RULING})\\1+$`)

export function addPadding(lines: readonly LearntLine[]): void {
  let table: { line: LearntLine; cells: Range[] }[] = []
  for (const line of [...lines, undefined]) {
    const cells = line ? cellsOf(line.text) : []
    if (line && cells.length > 0) table.push({ line, cells })
    else if (table.length > 0) {
      if (table.length > 1) padColumns(table)
      table = []
    }
    for (const { place } of line?.tokens.filter(({ span }) => GROWS.test(span)) ?? []) {
      const own = line as LearntLine
      for (const padding of paddingBeside(own.text, place)) add(own, ':spaces', padding)
      for (const { 0: run, index } of own.text.matchAll(BORDER))
        add(own, ':border', { start: index, end: index + run.length })
    }
  }
}

function cellsOf(text: string): Range[] {
  const rules = [...text.matchAll(COLUMN_RULE)].map(({ index }) => index)
  return rules.slice(1).map((end, at) => ({ start: (rules[at] as number) + 1, end }))
}

function padColumns(table: readonly { line: LearntLine; cells: readonly Range[] }[]): void {
  const grows = ({ tokens }: LearntLine, { start, end }: Range): boolean =>
    tokens.some(({ span, place }) => GROWS.test(span) && place.start >= start && place.end <= end)
  const columns = new Set(
    table.flatMap(({ line, cells }) => cells.flatMap((cell, column) => (grows(line, cell) ? column : []))),
  )
  for (const column of columns) {
    const cells = table.flatMap(({ line, cells: { [column]: cell } }) =>
      cell ? { line, cell, text: line.text.slice(cell.start, cell.end) } : [],
    )
    const rightAligned = cells.some(({ text }) => text.startsWith('  '))
    for (const { line, cell, text } of cells) {
      if (WHOLE_BORDER.test(text)) add(line, ':border', cell)
      add(line, ':spaces', { start: cell.start + text.trimEnd().length, end: cell.end })
      if (rightAligned) add(line, ':spaces', { start: cell.start, end: cell.end - text.trimStart().length })
    }
  }
}

function add({ text, tokens }: LearntLine, span: string, place: Range): void {
  const taken = [...tokens.map((token) => token.place), ...tagsIn(text)]
  if (place.start === place.end || taken.some(({ start, end }) => start < place.end && place.start < end))
    return
  tokens.push({ span, place, values: [text.slice(place.start, place.end)] })
}
