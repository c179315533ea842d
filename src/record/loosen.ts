// Where an old and a new golden differ only in tokens, writes the smallest spans that fit both.

import { alignTexts } from '../engine/align/audit-sequence.js'
import { joinGolden, splitGolden, withoutPadding } from '../language/golden-text.js'
import { RESULT } from '../language/transcript.js'
import { withTags } from './record-line.js'
import { type LineToken, varyingTokens } from './varying-tokens.js'

export interface Loosening {
  /** In the old golden, from 1. */
  readonly line: number
  readonly tags: readonly string[]
  readonly tokens: readonly LineToken[]
}

const MAX_LENGTH = 20_000

export function loosen(before: string, after: string): { text: string; loosened: Loosening[] } {
  const { lines, loosened } = loosenLines(splitGolden(before), splitGolden(after))
  return { text: loosened.length > 0 ? joinGolden(lines) : after, loosened }
}

export function loosenLines(
  old: readonly string[],
  fresh: readonly string[],
): { lines: string[]; loosened: Loosening[] } {
  const lines = [...fresh]
  const changes: { line: number; at: number; tokens: LineToken[] }[] = []
  alignTexts(old, lines).forEach((at, line) => {
    const [was, now] = [old[line] as string, lines[at]]
    if (now === undefined || now === was || now.length > MAX_LENGTH) return
    if (RESULT.exec(now)?.[0] !== RESULT.exec(was)?.[0]) return
    const tokens = varyingTokens([now, withoutPadding(was)], true)
    if (tokens?.length) changes.push({ line, at, tokens })
  })
  // If only padding differs, and no value beside it, the layout has really changed.
  if (changes.every(({ tokens }) => tokens.every(({ kind }) => kind === 'padding')))
    return { lines, loosened: [] }

  const loosened = changes.map(({ line, at, tokens }): Loosening => {
    const marks = tokens.map(({ span, place }) => ({ ...place, source: `<< ${span} >>` }))
    lines[at] = withTags(lines[at] as string, marks)
    return { line: line + 1, tags: [...new Set(marks.map(({ source }) => source))], tokens }
  })
  return { lines, loosened }
}

/** Whether two goldens differ only in ids, times, padding or the order of their lines. */
export function differsOnlyInNoise(old: readonly string[], fresh: readonly string[]): boolean {
  // A long number may be a port or a pid. A short one is a count.
  const isNoise = ({ kind, values }: LineToken): boolean =>
    kind === 'int'
      ? values.every(({ length }) => length > 3)
      : !/^(?:number|bytes|semver|ip|path)$/.test(kind)
  const areAlike = (line: string, at: number, others: readonly string[]): boolean =>
    line === others[at] ||
    (line.length <= MAX_LENGTH && varyingTokens([line, others[at] as string])?.every(isNoise) === true)
  const sorted = (lines: readonly string[]): string[] => {
    const keyed = lines.map(
      (line) =>
        [line.replace(/[\w.:-]*\d[\w.:-]*/g, (word) => (/^\d{1,3}$/.test(word) ? word : '')), line] as const,
    )
    return keyed.sort(([a], [b]) => Number(a > b) - Number(a < b)).map(([, line]) => line)
  }
  if (old.length !== fresh.length || old.every((line, at) => line === fresh[at])) return false
  if (old.every((line, at) => areAlike(line, at, fresh))) return true
  const others = sorted(fresh)
  return sorted(old).every((line, at) => areAlike(line, at, others))
}
