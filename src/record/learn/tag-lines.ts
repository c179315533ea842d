// Turns each row into one line of the golden, with a tag on each token that differs between the runs.

import { isStructure } from '../../language/golden-text.js'
import { isFileHeading, isHeading, isTranscript, RESULT } from '../../language/transcript.js'
import { type LineToken, tokensOf } from '../varying-tokens.js'
import { isClock, isMeasured } from './measured.js'
import type { LearntLine } from './rows.js'
import { type Difference, linesOf, type Piece, type Row } from './rows.js'
import type { Version } from './version.js'

const MAX_LENGTH = 200_000
export const FREE_COMMA = '/,?/'

export function tagLines(
  pieces: readonly Piece<Row>[],
  versions: readonly Version[],
): { tagged: Piece<LearntLine>[]; differences: Difference[] } {
  const differences: Difference[] = []
  const times = versions.map(({ at }) => at)
  const hasSections = versions.some(({ lines }) => isTranscript(lines))
  let isInFile = false

  const tag = (row: Row, { kind }: Piece<Row>, hasFreeComma = false): LearntLine => {
    const text = row[0]?.text ?? ''
    if (hasSections && isHeading(text)) isInFile = isFileHeading(text)
    const isFixed = isStructure(text) || (hasSections && (isHeading(text) || RESULT.test(text)))
    const reason = isFixed ? whyNotLoosened(row, kind) : undefined
    // A time in a file's content is part of that content, such as a transition in a style sheet.
    const isBoundToVary = (token: LineToken, line: string, all: readonly LineToken[]): boolean =>
      isClock(token, times) || (!isInFile && isMeasured(token, line, all))
    const line = reason ? undefined : learntLine(row, kind === 'optional', hasFreeComma, isBoundToVary)
    if (!line) differences.push({ ...(reason && { reason }), texts: row.map((one) => one.text) })
    return line ? { ...line, ...(isInFile && { constants: [] }) } : { text, row, tokens: [], constants: [] }
  }

  const tagged = pieces.map((piece): Piece<LearntLine> => {
    if (!('parts' in piece)) return { ...piece, line: tag(piece.line, piece) }
    // Whichever item comes last has no comma.
    const endsVary = linesOf(piece).some((row) => new Set(row.map(({ text }) => text.endsWith(','))).size > 1)
    const hasNoComma = (part: readonly Row[]): boolean => !part.at(-1)?.[0]?.text.endsWith(',')
    const isList = endsVary || (piece.parts.length > 2 && piece.parts.filter(hasNoComma).length === 1)
    const parts = piece.parts.map((part) =>
      part.map((row, at) => tag(row, piece, isList && at === part.length - 1)),
    )
    return { kind: piece.kind, parts }
  })
  return { tagged, differences }
}

/** For a directive of the user's, and for the commands, files and exit codes of a transcript. These are never noise. */
function whyNotLoosened(row: Row, kind: Piece<Row>['kind']): string | undefined {
  const text = row[0]?.text ?? ''
  if (kind === 'optional') return 'only some runs have this'
  if (kind !== 'line' && !/^\s*<<\s*(?:#|@optional|@refused)/.test(text))
    return 'lines change their order across this'
  return new Set(row.map((line) => RESULT.exec(line.text)?.[0])).size > 1 ? 'the results differ' : undefined
}

function learntLine(
  row: Row,
  isOptional: boolean,
  hasFreeComma: boolean,
  isBoundToVary: (token: LineToken, line: string, all: readonly LineToken[]) => boolean,
): LearntLine | undefined {
  const attempt = (all: readonly string[]): LearntLine | undefined => {
    const bare = hasFreeComma ? all.map((one) => one.replace(/,$/, '')) : all
    const texts = isOptional ? [...new Set(bare)] : bare
    const [text = ''] = texts
    const isSame = texts.every((other) => other === text)
    const isOpaque = isStructure(text) || text.length > MAX_LENGTH
    if (isOpaque && !isSame) return undefined
    const found = isOpaque || (isSame && !/\d/.test(text)) ? [] : tokensOf(texts)
    if (!found) return undefined
    const tokens = found.filter((token) => token.differs || isBoundToVary(token, text, found))
    const constants = found
      .filter((token) => !tokens.includes(token))
      .map((token) => ({ ...token, values: token.values.slice(0, 1) }))
    if (hasFreeComma) {
      const place = { start: text.length, end: text.length }
      tokens.push({ kind: 'comma', span: FREE_COMMA, values: [',', ''], differs: true, place })
    }
    // `filter` leaves an array room to grow, which adds up over many lines.
    return { text, row, tokens: tokens.slice(), constants }
  }
  const line = attempt(row.map(({ text }) => text))
  if (line || row.every(({ plain }) => plain === undefined)) return line
  // A hand-written tag that fits only some runs gives way.
  const plain = attempt(row.map(({ text, plain }) => plain ?? text))
  if (plain) for (const one of row) one.text = one.plain ?? one.text
  return plain
}
