// Where lines change places, a counter or a worker's number in them goes with the place and not with the line. One
// line may still get the same number in every run, by chance.

import { append } from '../../support/multimap.js'
import type { LineToken } from '../varying-tokens.js'
import type { LearntLine } from './rows.js'

/** Gives such a number a tag like the others of its column. `lines` are those of one block. */
export function tagCounters(lines: readonly LearntLine[]): void {
  const columns = new Map<string, { line: LearntLine; token: LineToken }[]>()
  for (const line of lines) {
    const numbers = [...line.tokens, ...line.constants]
      .filter(({ kind }) => kind === 'int')
      .sort((a, b) => a.place.start - b.place.start)
    numbers.forEach((token, nth) => {
      const before = line.text.slice(0, token.place.start).replace(/\d+/g, '').trim().slice(-4)
      append(columns, `${nth} ${before}`, { line, token })
    })
  }
  for (const column of columns.values()) {
    const varying = column.filter(({ token }) => token.differs)
    if (varying.length < 2) continue
    const inOrder = column
      .toSorted((a, b) => (a.line.row[0]?.at ?? 0) - (b.line.row[0]?.at ?? 0))
      .map(({ token }) => Number(token.values[0]))
    const countsUp = inOrder.every((number, at) => number === (inOrder[0] as number) + at)
    const drawn = new Set(varying.flatMap(({ token }) => token.values))
    // The numbers of a few workers are small. A larger one that stays, such as a status, is a constant.
    const isDrawn = ({ values: [value = ''] }: LineToken): boolean =>
      value.length === 1 &&
      [value, String(Number(value) - 1)].some((near) => drawn.has(near)) &&
      3 * varying.length >= column.length
    for (const { line, token } of column)
      if (line.constants.includes(token) && (countsUp || isDrawn(token))) line.tokens.push(token)
  }
}
