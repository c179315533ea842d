// In a transcript or a tree, which commands and files there are, and how a command ended, is never noise.
import { isFileHeading, isHeading, RESULT } from '../../language/transcript.js'
import type { Row } from './rows.js'

/** The rows, with those unsettled that would loosen the structure, and those marked that lie in a file. */
export function guardSections(rows: readonly Row[]): Row[] {
  let inFile = false
  return rows.map((row) => {
    if (row.kind === 'unsettled') return row
    const texts = row.lines.map(({ text }) => text)
    const [first = ''] = texts
    if (!isHeading(first) && !RESULT.test(first)) return { ...row, inFile }
    if (isHeading(first)) inFile = isFileHeading(first)
    if (row.kind === 'optional') return { kind: 'unsettled', texts: [[`only in some runs: ${first}`]] }
    if (row.block !== undefined)
      return { kind: 'unsettled', texts: [[`lines change their order across ${first}`]] }
    const results = new Set(texts.map((text) => RESULT.exec(text)?.[0]))
    return results.size > 1 ? { kind: 'unsettled', texts: [texts] } : row
  })
}
