// Where an old and a new golden differ only in tokens, writes the smallest spans that fit both.

import { alignTexts } from '../engine/align/audit-sequence.js'
import { joinGolden, splitGolden, withoutPadding } from '../language/golden-text.js'
import { RESULT } from '../language/transcript.js'
import { withTags } from './record-line.js'
import { isPadding, type VaryingToken, varyingTokens } from './varying-tokens.js'

export interface Loosening {
  /** In the old golden, from 1. */
  readonly line: number
  readonly tags: readonly string[]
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
  const changes: { line: number; at: number; tokens: VaryingToken[] }[] = []
  alignTexts(old, lines).forEach((at, line) => {
    const [was, now] = [old[line] as string, lines[at]]
    if (now === undefined || now === was || now.length > MAX_LENGTH) return
    if (RESULT.exec(now)?.[0] !== RESULT.exec(was)?.[0]) return
    const tokens = varyingTokens([now, withoutPadding(was)], { directories: true })
    if (tokens?.length) changes.push({ line, at, tokens })
  })
  // If only padding differs, and no value beside it, the layout has really changed.
  if (changes.every(({ tokens }) => tokens.every(isPadding))) return { lines, loosened: [] }

  const loosened = changes.map(({ line, at, tokens }): Loosening => {
    const marks = tokens.map(({ span, place }) => ({ ...place, source: `<< ${span} >>` }))
    lines[at] = withTags(lines[at] as string, marks)
    return { line: line + 1, tags: [...new Set(marks.map(({ source }) => source))] }
  })
  return { lines, loosened }
}
