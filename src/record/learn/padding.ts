// A value that grows by a digit moves the padding and borders around it, whether or not these runs show that.

import type { Range } from '../../language/find-values.js'
import { RULING } from '../../language/named-spans.js'
import { tagsIn } from '../../language/scanner.js'
import { paddingBeside } from '../record-line.js'
import { ANY_SPACES, type LineToken } from '../varying-tokens.js'
import type { LearntLine } from './rows.js'

const COLUMN_RULE = /[│┃║|┌┬┐├┼┤└┴┘╭╮╰╯╔╦╗╠╬╣╚╩╝]|(?<=^|-)\+|\+(?=-)/g
const BORDER = new RegExp(`(${RULING})\\1{3,}`, 'g')
const WHOLE_BORDER = new RegExp(`^(${RULING})\\1+$`)
/** A column stays as wide as its heading while its values have this much room to grow. */
const ROOM = 2

interface TableRow {
  readonly line: LearntLine
  readonly cells: readonly Range[]
}

export function addPadding(lines: readonly LearntLine[]): void {
  let table: TableRow[] = []
  for (const [at, line] of [...lines, undefined].entries()) {
    const cells = line ? cellsOf(line.text) : []
    if (line && cells.length > 0) table.push({ line, cells })
    else if (table.length > 0) {
      if (table.length > 1) padColumns(table)
      table = []
    }
    if (line)
      for (const token of line.tokens.filter(mayGrow)) padAround(line, token, [lines[at - 1], lines[at + 1]])
  }
}

function mayGrow({ kind, span, values }: LineToken): boolean {
  const [value = ''] = values
  // A time such as 0.004 would have to grow a thousandfold to get wider.
  if (kind === 'number' && values.every((one) => /^0\.0\d\d+$/.test(one) && one.length === value.length))
    return false
  if (kind === 'time' || kind === 'datetime') return /[AP]M|^\d[:/]|\/\d\//.test(value)
  return (
    /^(?:int|number|duration|bytes)$/.test(kind) && !span.startsWith(':int(') && !span.startsWith(':near(')
  )
}

function padAround(
  line: LearntLine,
  { place }: LineToken,
  neighbours: readonly (LearntLine | undefined)[],
): void {
  const { text } = line
  const start = text.slice(0, place.start).trimEnd().length
  const before = { start, end: place.start }
  // Spaces at the start of a line or inside a bracket can run out. Any others keep two words apart.
  const canRunOut = start === 0 || /[[(]/.test(text.charAt(start - 1))
  // A line's first column lines up only with another line's first.
  const isInColumn = (other: string): boolean =>
    endsWordAt(other, place) && (start > 0 || !other.slice(0, place.end).trim().includes('  '))
  const isAlignedRight = neighbours.some((other) => other && isInColumn(other.text))
  if (canRunOut && (isAlignedRight || (start > 0 && start < place.start))) add(line, ANY_SPACES, before)
  else if (isAlignedRight) add(line, ':spaces', before)
  for (const padding of paddingBeside(text, place)) add(line, ':spaces', padding)
  for (const { 0: run, index } of text.matchAll(BORDER))
    add(line, ':border', { start: index, end: index + run.length })
}

/** Whether a word of this other line ends where the token ends, after padding, and starts somewhere else. */
function endsWordAt(text: string, { start, end }: Range): boolean {
  const [, padding = '', word = ''] = /( *)(\S+)$/.exec(text.slice(Math.max(0, end - 40), end)) ?? []
  const isPadded = padding.length > 1 || (padding.length === 1 && padding.length + word.length === end)
  return isPadded && word.length !== end - start && (text[end] ?? ' ') === ' ' && text.length >= end
}

function cellsOf(text: string): Range[] {
  const rules = [...text.matchAll(COLUMN_RULE)].map(({ index }) => index)
  return rules.slice(1).map((end, at) => ({ start: (rules[at] as number) + 1, end }))
}

function padColumns(table: readonly TableRow[]): void {
  const grows = ({ tokens }: LearntLine, { start, end }: Range): boolean =>
    tokens.some((token) => mayGrow(token) && token.place.start >= start && token.place.end <= end)
  const columns = new Set(
    table.flatMap(({ line, cells }) => cells.flatMap((cell, column) => (grows(line, cell) ? column : []))),
  )
  for (const column of columns) {
    const cells = table.flatMap(({ line, cells: { [column]: cell } }) =>
      cell ? { line, cell, text: line.text.slice(cell.start, cell.end), mayGrow: grows(line, cell) } : [],
    )
    const hasRoom = cells.every(
      ({ text, mayGrow }) => !mayGrow || text.length - text.trim().length >= 2 + ROOM,
    )
    const isAlignedRight = cells.some(({ text }) => text.startsWith('  '))
    for (const { line, cell, text } of cells.filter(({ mayGrow }) => mayGrow || !hasRoom)) {
      if (WHOLE_BORDER.test(text)) add(line, ':border', cell)
      add(line, ':spaces', { start: cell.start + text.trimEnd().length, end: cell.end })
      if (isAlignedRight) add(line, ':spaces', { start: cell.start, end: cell.end - text.trimStart().length })
    }
  }
}

function add({ text, tokens }: LearntLine, span: string, place: Range): void {
  const same = tokens.findIndex(
    (token) => token.kind === 'padding' && token.place.start === place.start && token.place.end === place.end,
  )
  const token: LineToken = {
    kind: 'padding',
    span,
    place,
    values: [text.slice(place.start, place.end)],
    differs: false,
  }
  if (same >= 0) {
    if (span === ANY_SPACES) tokens[same] = { ...(tokens[same] as LineToken), span }
    return
  }
  const taken = [...tokens.map((other) => other.place), ...tagsIn(text)]
  if (taken.some(({ start, end }) => start < place.end && place.start < end)) return
  if (place.start < place.end || span === ANY_SPACES) tokens.push(token)
}
