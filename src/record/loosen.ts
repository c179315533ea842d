// Where an old and a new golden differ only in tokens of a built-in kind, writes the span that fits both.
import { alignTexts } from '../engine/align/audit-sequence.js'
import { eachStretch, type Finder, findMarks } from '../language/find-values.js'
import { joinGolden, splitGolden, withoutPadding } from '../language/golden-text.js'
import { BUILT_IN_SPANS, builtInSpan, type NamedSpan } from '../language/named-spans.js'
import { tagsIn } from '../language/scanner.js'

export interface Loosening {
  /** In the old golden, from 1. */
  readonly line: number
  readonly spans: readonly string[]
}

const MAX_LENGTH = 20_000

/** Narrow kinds are tried before paths, and tokens read as hex before those read as numbers with a unit. */
const READINGS: readonly (readonly string[])[] = [
  BUILT_IN_SPANS.filter((name) => name !== 'path'),
  ['hex'],
  BUILT_IN_SPANS,
]

export function loosen(before: string, after: string): { text: string; loosened: Loosening[] } {
  const old = splitGolden(before)
  const lines = splitGolden(after)
  const loosened: Loosening[] = []
  alignTexts(old, lines).forEach((at, line) => {
    const [was, now] = [old[line] as string, lines[at]]
    if (now === undefined || now === was || now.length > MAX_LENGTH) return
    for (const kinds of READINGS) {
      const loose = loosenLine(withoutPadding(was), now, kinds)
      if (!loose) continue
      lines[at] = loose.text
      loosened.push({ line: line + 1, spans: loose.spans })
      return
    }
  })
  return { text: loosened.length > 0 ? joinGolden(lines) : after, loosened }
}

function loosenLine(
  was: string,
  now: string,
  kinds: readonly string[],
): { text: string; spans: string[] } | undefined {
  const [old, fresh] = [was, now].map((text) => stretchesOf(text, kinds)) as [string[], string[]]
  if (old.length !== fresh.length) return undefined
  const spans = new Set<string>()
  for (const [at, text] of fresh.entries()) {
    if (text === old[at]) continue
    const kind = at % 2 === 1 ? commonKind([text, old[at] as string], kinds) : undefined
    // What follows a tag is the rest of that tag's path, and the part of it that the test is about.
    if (!kind || (kind === 'path' && fresh[at - 1]?.endsWith('>>'))) return undefined
    fresh[at] = `<< :${kind} >>`
    spans.add(kind)
  }
  // A new `>>` would turn a literal `<<` before it into a tag.
  const opensTag = now.includes('<<', tagsIn(now).at(-1)?.end)
  return spans.size > 0 && !opensTag ? { text: fresh.join(''), spans: [...spans] } : undefined
}

/** Other text and tokens in turn. */
function stretchesOf(line: string, kinds: readonly string[]): string[] {
  const finders = kinds.map((source): Finder => ({ source, regex: named(source).finder }))
  const stretches: string[] = []
  eachStretch(
    line,
    findMarks(line, finders, tagsIn(line)),
    (text) => stretches.push(text),
    (_, text) => stretches.push(text),
  )
  return stretches
}

function commonKind(texts: readonly string[], kinds: readonly string[]): string | undefined {
  const fits = (kind: string, text: string): boolean =>
    named(kind).span.covers(text, 0, text.length) && (kind !== 'path' || /[\\/]/.test(text))
  return kinds.find((kind) => texts.every((text) => fits(kind, text)))
}

function named(name: string): NamedSpan {
  return builtInSpan(name) as NamedSpan
}
