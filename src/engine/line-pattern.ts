import { toJson } from '../support/real-json.js'
import { findReading, type Search } from './backtracking.js'
import type { Span } from './span.js'
import { UndecidedError } from './undecided.js'

export interface SpanPart {
  readonly kind: 'span'
  readonly span: Span
  readonly capture?: string | undefined
  /** A literal text that is also accepted here, even if the regex does not match it. */
  readonly or?: string | undefined
}

export type Part =
  | { readonly kind: 'text'; readonly text: string }
  /** Unless it is `free`, a wildcard may not continue the characters of a span with a limit. */
  | { readonly kind: 'any'; readonly free?: true }
  | { readonly kind: 'choice'; readonly texts: readonly string[] }
  | SpanPart

/** What one whole line must be: exactly this string, or these parts in order. */
export type LinePattern = string | readonly Part[]

/** The text that each capture must have, by name. A capture not listed takes any text that its span fits. */
export type Bindings = ReadonlyMap<string, string>

export const UNBOUND: Bindings = new Map()

const MAX_REGEX_TRIES = 20_000_000

export function matchesLine(pattern: LinePattern, text: string, bindings: Bindings = UNBOUND): boolean {
  return typeof pattern === 'string' ? pattern === text : readLine(pattern, text, bindings) !== undefined
}

/** The offset in `text` at which each part starts and the last one ends, or undefined if they do not fit. */
export function readLine(parts: readonly Part[], text: string, bindings: Bindings): number[] | undefined {
  const first = parts[0]
  const last = parts[parts.length - 1]
  if (first?.kind === 'text' && !text.startsWith(first.text)) return undefined
  if (last?.kind === 'text' && !text.endsWith(last.text)) return undefined
  return findReading(new LineSearch(parts, text, bindings))
}

/** A key for grouping: patterns with equal keys match the same lines and capture the same texts. */
export function patternKey(pattern: LinePattern): string {
  if (typeof pattern === 'string') return pattern
  // No line holds a newline, so these keys never equal a literal's.
  let key = ''
  for (const part of pattern) {
    if (part.kind === 'text') key += `\nt${part.text}`
    else if (part.kind === 'choice') key += `\nc${toJson(part.texts)}`
    else if (part.kind === 'span') key += `\ns${part.capture ?? ''}${part.span.key}\no${part.or ?? ''}`
    else key += part.free ? '\nf' : '\na'
  }
  return key
}

export function literalsOf(pattern: LinePattern): string[] {
  if (typeof pattern === 'string') return [pattern]
  return pattern.filter((part) => part.kind === 'text').map((part) => part.text)
}

export function withFreeWildcards(parts: readonly Part[]): Part[] {
  return parts.map((part) => (part.kind === 'any' ? { ...part, free: true } : part))
}

export class LineSearch implements Search {
  readonly count: number
  private tries = 0
  /** For a wildcard, the position after which all its ends have failed. */
  private triedAfter: Map<number, number> | undefined

  constructor(
    private readonly parts: readonly Part[],
    private readonly text: string,
    private readonly bindings: Bindings,
  ) {
    this.count = parts.length
  }

  firstEnd(step: number, start: number): number {
    const { text } = this
    const part = this.parts[step] as Part
    switch (part.kind) {
      case 'text':
        return text.startsWith(part.text, start) ? start + part.text.length : -1
      case 'any':
        if (this.isWildcard(step)) return this.wildcardEnd(step, start)
        return this.wildcardEnds(step, start).next().value ?? -1
      case 'choice':
        return this.choiceEnds(part.texts, start).next().value ?? -1
      case 'span': {
        const bound = this.boundText(part)
        if (bound !== undefined) {
          const end = start + bound.length
          return text.startsWith(bound, start) && part.span.covers(text, start, end) ? end : -1
        }
        const end = part.span.firstEnd(text, start)
        if (end < 0 && part.or !== undefined && text.startsWith(part.or, start)) return start + part.or.length
        return end
      }
    }
  }

  allEnds(step: number, start: number, latest: number): Generator<number, undefined> | undefined {
    const part = this.parts[step] as Part
    if (part.kind === 'any') return this.wildcardEnds(step, start)
    if (part.kind === 'choice') return this.choiceEnds(part.texts, start)
    if (part.kind === 'text' || this.boundText(part) !== undefined) return undefined
    return this.spanEnds(part, step, start, latest)
  }

  isWildcard(step: number): boolean {
    return this.parts[step]?.kind === 'any' && !this.limitedBeside(step, -1) && !this.limitedBeside(step, 1)
  }

  startsCanShareEnd(step: number): boolean {
    return this.parts[step]?.kind !== 'text'
  }

  latestStarts(): number[] {
    const latest = new Array<number>(this.count + 1).fill(this.text.length)
    let position = this.text.length
    for (let step = this.count - 1; step >= 0; step--) {
      const part = this.parts[step] as Part
      if (part.kind === 'text') {
        position =
          position < part.text.length ? -1 : this.text.lastIndexOf(part.text, position - part.text.length)
      }
      latest[step] = position
    }
    return latest
  }

  isFinalPosition(position: number): boolean {
    return position === this.text.length
  }

  private boundText(part: SpanPart): string | undefined {
    return part.capture === undefined ? undefined : this.bindings.get(part.capture)
  }

  /** The first position from `from` on at which the part after a wildcard could start. */
  private wildcardEnd(step: number, from: number): number {
    const { text } = this
    const next = this.parts[step + 1]
    if (from > text.length) return -1
    if (!next) return text.length
    if (next.kind !== 'text') return from
    if (step + 2 < this.count) return text.indexOf(next.text, from)
    return text.length - next.text.length >= from ? text.length - next.text.length : -1
  }

  private *wildcardEnds(step: number, start: number): Generator<number, undefined> {
    const last = this.continues(step, -1, start) ? start : (this.triedAfter?.get(step) ?? this.text.length)
    for (let end = this.wildcardEnd(step, start); end >= 0; end = this.wildcardEnd(step, end + 1)) {
      if (end > start && end > last) break
      if (end === start || !this.continues(step, 1, end)) yield end
    }
    if (start < last) this.triedAfter = (this.triedAfter ?? new Map<number, number>()).set(step, start)
  }

  /** The span on one side of a wildcard, past any other wildcards, if the wildcard must keep to its limit. */
  private limitedBeside(step: number, side: -1 | 1): SpanPart | undefined {
    const part = this.parts[step]
    if (part?.kind === 'any') return part.free ? undefined : this.limitedBeside(step + side, side)
    return part?.kind === 'span' && part.span.limit ? part : undefined
  }

  /** Whether a wildcard with its edge at this position would continue the span on that side. */
  private continues(step: number, side: -1 | 1, position: number): boolean {
    const { span, or } = this.limitedBeside(step, side) ?? {}
    if (or && this.text[side < 0 ? 'endsWith' : 'startsWith'](or, position)) return false
    return span?.limit?.runsAcross(this.text, position) === true
  }

  private *choiceEnds(texts: readonly string[], start: number): Generator<number, undefined> {
    for (const choice of texts) if (this.text.startsWith(choice, start)) yield start + choice.length
  }

  private *spanEnds(
    part: SpanPart,
    step: number,
    start: number,
    latest: number,
  ): Generator<number, undefined> {
    const { text } = this
    if (part.or !== undefined && text.startsWith(part.or, start)) yield start + part.or.length
    const firstEnd = part.span.firstEnd(text, start)
    if (firstEnd < 0) return
    const next = this.parts[step + 1]
    const earliest = next ? start : text.length
    for (let end = part.span.longestFirst ? Math.min(firstEnd, latest) : latest; end >= earliest; end--) {
      if (++this.tries > MAX_REGEX_TRIES) throw tooAmbiguous(part, text)
      if (next?.kind === 'text' && !text.startsWith(next.text, end)) continue
      if (end === firstEnd || part.span.covers(text, start, end)) yield end
    }
  }
}

function tooAmbiguous(part: SpanPart, text: string): UndecidedError {
  return new UndecidedError(
    `the regex ${part.span.key.slice(0, -1)} can be placed in too many ways on a line of ` +
      `${text.length} characters. Put literal text around it, or split the line with the normalize option.`,
  )
}
