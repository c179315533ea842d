// Writes the learnt golden, and says for each tag that it adds what that tag no longer checks.

import { inOrder } from '../../language/find-values.js'
import { joinGolden } from '../../language/golden-text.js'
import { withTags } from '../record-line.js'
import type { LineToken } from '../varying-tokens.js'
import { OPTIONAL_ENDINGS } from './line-edges.js'
import type { LearntLine, Piece } from './rows.js'

/** A tag that learning has added. */
export interface Finding {
  /** In the learnt golden, from 1. */
  readonly line: number
  readonly tag: string
  /** What the golden no longer checks, such as "the time". */
  readonly unchecked: string
  /** The token that the tag stands for. Absent for a directive. */
  readonly token?: LineToken
}

const UNCHECKED: Readonly<Record<string, string>> = {
  uuid: 'which UUID this is',
  timestamp: 'the date and time',
  datetime: 'the date and time',
  epoch: 'the date and time',
  date: 'the date',
  time: 'the time of day',
  duration: 'how long it took',
  bytes: 'the size and its unit',
  ip: 'the address',
  semver: 'the version',
  int: 'the number',
  number: 'the number',
  hex: 'which hex digits these are',
  id: 'which id this is',
  base64: 'which token this is',
  padding: 'the width',
  comma: 'whether a comma follows',
}

export function writeGolden(
  pieces: readonly Piece<LearntLine>[],
  names: ReadonlyMap<LineToken, string>,
): { content: string; findings: Finding[] } {
  const lines: string[] = []
  const findings: Finding[] = []
  const found = (tag: string, unchecked: string): void =>
    void findings.push({ line: lines.length + 1, tag, unchecked })
  const textOf = ({ text, tokens }: LearntLine): string => {
    const marks = inOrder(
      tokens.map((token) => ({
        ...token.place,
        token,
        source: `<< ${names.get(token) ?? ''}${token.span} >>`,
      })),
    )
    for (const { token, source } of marks)
      findings.push({
        line: lines.length + 1,
        tag: source,
        unchecked: uncheckedBy(token, names.get(token)),
        token,
      })
    const ending = OPTIONAL_ENDINGS.find((tag) => text.endsWith(tag))
    if (ending) found(ending, 'whether a time follows')
    return marks.length > 0 ? withTags(text, marks) : text
  }

  let isInOwnBlock = false
  for (const piece of pieces) {
    if (piece.kind === 'optional') {
      found(
        '<< @optional >>',
        `how often this line comes, and where (it came ${piece.counts.join(', ')} times)`,
      )
      lines.push(`<< @optional >> ${textOf(piece.line)}`.trimEnd())
    } else if (piece.kind === 'line') {
      const directive = /^\s*<<\s*@(unordered|interleaved|end)\b/.exec(piece.line.text)?.[1]
      if (directive) isInOwnBlock = directive !== 'end'
      lines.push(textOf(piece.line))
    } else if (isInOwnBlock) {
      // The user's own block has freed the order already, and blocks do not nest.
      for (const line of piece.parts.flat()) lines.push(textOf(line))
    } else {
      const hasRecords = piece.parts.some(({ length }) => length > 1)
      found(`<< @${piece.kind} >>`, uncheckedOrder(piece.kind, piece.parts.length, hasRecords))
      lines.push(`<< @${piece.kind} >>`)
      piece.parts.forEach((part, at) => {
        if (hasRecords && at > 0) lines.push('<< @and >>')
        for (const line of part) lines.push(textOf(line))
      })
      lines.push('<< @end >>')
    }
  }
  return { content: joinGolden(lines), findings }
}

function uncheckedBy({ kind, span }: LineToken, name: string | undefined): string {
  const length = /^:\w+\((\d+)\)$/.exec(span)?.[1]
  if (span.startsWith(':near(')) return 'the digits after the sixth'
  const kept = [length && `its length, ${length}`, name && `that each ${name} is the same`].filter(Boolean)
  return `${UNCHECKED[kind] ?? 'this text'}${kept.length > 0 ? `, only ${kept.join(', and ')}` : ''}`
}

function uncheckedOrder(kind: string, count: number, hasRecords: boolean): string {
  if (kind === 'interleaved') return `how these ${count} tasks take turns, only the order within each`
  return hasRecords
    ? `the order of these ${count} records, only the lines within each`
    : `the order of these ${count} lines`
}
