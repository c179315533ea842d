import { getOrCreate } from '../support/multimap.js'
import {
  type Bindings,
  type LinePattern,
  LineSearch,
  matchesLine,
  type Part,
  readLine,
  UNBOUND,
} from './line-pattern.js'
import type { Rule } from './rule.js'

export function capturesIn(pattern: LinePattern): string[] {
  const names: string[] = []
  if (typeof pattern === 'string') return names
  for (const part of pattern) if (part.kind === 'span' && part.capture !== undefined) names.push(part.capture)
  return names
}

/** The name and text of each capture in the first reading of the line. Empty if the rule does not fit. */
export function* capturedTexts(
  { pattern }: Rule,
  text: string,
  bindings: Bindings,
): Generator<[string, string]> {
  if (typeof pattern === 'string' || capturesIn(pattern).length === 0) return
  const bounds = readLine(pattern, text, bindings)
  if (!bounds) return
  for (const [at, part] of pattern.entries()) {
    if (part.kind === 'span' && part.capture !== undefined) {
      yield [part.capture, text.slice(bounds[at], bounds[at + 1])]
    }
  }
}

/** Every text that the capture `name` can take in the line. The cost of each try is reported to `spend`. */
export function* possibleTexts(
  { pattern }: Rule,
  name: string,
  text: string,
  bindings: Bindings,
  spend: (work: number) => void,
): Generator<string> {
  spend(1)
  if (typeof pattern === 'string' || !matchesLine(pattern, text, bindings)) return
  const step = pattern.findIndex((part) => part.kind === 'span' && part.capture === name)
  const before = pattern[step - 1]
  const lastStart = latestStart(before, step, text)
  const search = new LineSearch(pattern, text, UNBOUND)
  const tried = new Map(bindings)
  for (let start = 0; start <= lastStart; start++) {
    if (before?.kind === 'text' && !text.endsWith(before.text, start)) continue
    for (const end of search.allEnds(step, start, text.length) ?? []) {
      const value = text.slice(start, end)
      spend(1 + text.length / 50)
      if (matchesLine(pattern, text, tried.set(name, value))) yield value
    }
  }
}

function latestStart(before: Part | undefined, step: number, text: string): number {
  if (!before) return 0
  return step === 1 && before.kind === 'text' ? before.text.length : text.length
}

/** Counts how often each capture gets each text, over the lines that the rules were placed on. */
export class CaptureTally {
  readonly #counts = new Map<string, Map<string, number>>()

  add(rule: Rule, text: string, bindings: Bindings): void {
    for (const [name, value] of capturedTexts(rule, text, bindings)) {
      const counts = getOrCreate(this.#counts, name, () => new Map())
      counts.set(value, (counts.get(value) ?? 0) + 1)
    }
  }

  /** The first capture that was given two different texts. */
  firstConflict(): string | undefined {
    for (const [name, counts] of this.#counts) if (counts.size > 1) return name
    return undefined
  }

  /** The text that each capture got most often. In a tie, the text that was added first wins. */
  commonestTexts(): Map<string, string> {
    const commonestTexts = new Map<string, string>()
    for (const [name, counts] of this.#counts) {
      const [value] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))
      commonestTexts.set(name, value)
    }
    return commonestTexts
  }
}
