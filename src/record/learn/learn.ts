// The narrowest golden that fits several versions of it. It never writes a wildcard or a skip.

import { isStructure, joinGolden } from '../../language/golden-text.js'
import { isTranscript } from '../../language/transcript.js'
import { safeLine } from '../../support/safe-text.js'
import { withTags } from '../record-line.js'
import { type VaryingToken, varyingTokens } from '../varying-tokens.js'
import { captureNames } from './capture-names.js'
import { isMeasured, isRunTime } from './measured.js'
import { addPadding, type LearntLine } from './padding.js'
import { type Row, rowsOf } from './rows.js'
import { guardSections } from './sections.js'
import type { Version } from './version.js'

/** A tag that learning has added, and what it saw there. */
export interface Finding {
  /** In the learnt golden, from 1. */
  readonly line: number
  readonly tag: string
  readonly seen: readonly string[]
}

export type Learnt =
  | { readonly settled: true; readonly content: string; readonly findings: readonly Finding[] }
  /** For each place in which the runs differ in more than tokens, what they have there. */
  | { readonly settled: false; readonly differences: readonly (readonly string[])[] }

const MAX_LENGTH = 200_000
const MAX_SHOWN = 10

export function learnVersions(versions: readonly Version[]): Learnt {
  const times = versions.map(({ at }) => at)
  const differences: string[][] = []
  const all = rowsOf(versions)
  const rows = (versions.some(({ lines }) => isTranscript(lines)) ? guardSections(all) : all).flatMap(
    (row) => {
      const line = row.kind === 'unsettled' ? undefined : generalize(row, times)
      if (line) return { row: row as Exclude<Row, { kind: 'unsettled' }>, line }
      const texts = row.kind === 'unsettled' ? row.texts.flat() : row.lines.map(({ text }) => text)
      differences.push([...new Set(texts)])
      return []
    },
  )
  const required = rows.filter(({ row }) => row.kind === 'required').map(({ line }) => line)
  // A golden of optional lines alone would pass a program that prints nothing.
  if (
    required.every(({ text }) => text.trim() === '') &&
    rows.length > required.length &&
    differences.length === 0
  ) {
    differences.push(versions.map(({ lines }) => lines[0] ?? '(no output)'))
  }
  for (const { row, line } of rows) {
    if (
      row.kind === 'required' &&
      row.block !== undefined &&
      /^\s*<<(?:%|\s*@(?:skip|unordered|end))/.test(line.text)
    ) {
      differences.push([`lines change their order across ${line.text.trim()}`])
    }
  }
  if (differences.length > 0) return { settled: false, differences }

  addPadding(required)
  return write(rows, captureNames(required, (versions[0] as Version).lines.join('\n')))
}

export function describeDifferences(differences: readonly (readonly string[])[]): string[] {
  const lines = differences
    .slice(0, MAX_SHOWN)
    .flatMap((texts) => ['', ...texts.slice(0, MAX_SHOWN).map((text) => `  | ${safeLine(text)}`)])
  return differences.length > MAX_SHOWN
    ? [...lines, '', `  and ${differences.length - MAX_SHOWN} more places`]
    : lines
}

function generalize(
  row: Exclude<Row, { kind: 'unsettled' }>,
  times: readonly (number | undefined)[],
): LearntLine | undefined {
  const attempt = (all: string[]): LearntLine | undefined => {
    const texts = row.kind === 'optional' ? [...new Set(all)] : all
    const text = texts[0] as string
    const same = texts.every((other) => other === text)
    if (isStructure(text) || text.length > MAX_LENGTH)
      return same && row.kind === 'required' ? { text, tokens: [] } : undefined
    if (same && !/\d/.test(text)) return { text, tokens: [] }
    const tokens = varyingTokens(texts, {
      varies: (span, value, place) =>
        isRunTime(span, value, times) || (!row.inFile && isMeasured(span, value, text, place)),
    })
    return tokens && { text, tokens }
  }
  // A hand-written tag that fits only some runs gives way.
  return (
    attempt(row.lines.map(({ text }) => text)) ??
    (row.lines.some(({ plain }) => plain)
      ? attempt(row.lines.map(({ text, plain }) => plain ?? text))
      : undefined)
  )
}

function write(
  rows: readonly { row: Exclude<Row, { kind: 'unsettled' }>; line: LearntLine }[],
  names: ReadonlyMap<VaryingToken, string>,
): Learnt {
  const lines: string[] = []
  const findings: Finding[] = []
  const found = (tag: string, seen: readonly string[]): void =>
    void findings.push({ line: lines.length + 1, tag, seen })
  let open: number | undefined
  let inOwnBlock = false
  for (const { row, line } of rows) {
    const block = row.kind === 'required' && !inOwnBlock ? row.block : undefined
    if (open !== undefined && block !== open) lines.push('<< @end >>')
    if (block !== undefined && block !== open) {
      found('<< @unordered >>', ['the same lines in another order'])
      lines.push('<< @unordered >>')
    }
    open = block
    if (/^\s*<<\s*@(?:unordered|end)\b/.test(line.text)) inOwnBlock = line.text.includes('@unordered')

    if (row.kind === 'optional') found('<< @optional >>', [`${row.counts.join(', ')} times: ${line.text}`])
    const marks = line.tokens
      .toSorted((a, b) => a.place.start - b.place.start)
      .map((token) => {
        const source = `<< ${names.get(token) ?? ''}${token.span} >>`
        found(source, token.values)
        return { ...token.place, source }
      })
    const text = marks.length > 0 ? withTags(line.text, marks) : line.text
    lines.push(row.kind === 'optional' ? `<< @optional >> ${text}`.trimEnd() : text)
  }
  if (open !== undefined) lines.push('<< @end >>')
  return { settled: true, content: joinGolden(lines), findings }
}
