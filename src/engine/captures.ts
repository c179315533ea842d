import {
  type Bindings,
  type LinePattern,
  LineSearch,
  matchesLine,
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

/** What each captured span takes in one reading of the line. */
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

/** Every text that `name` can take in some reading of the line. `spend` hears of each one considered. */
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
  const lastStart = !before ? 0 : step === 1 && before.kind === 'text' ? before.text.length : text.length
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

/** The texts that the lines of one placement give each capture. */
export class Votes {
  readonly #counts = new Map<string, Map<string, number>>()

  add(rule: Rule, text: string, bindings: Bindings): void {
    for (const [name, value] of capturedTexts(rule, text, bindings)) {
      const counts = this.#counts.get(name) ?? new Map<string, number>()
      this.#counts.set(name, counts.set(value, (counts.get(value) ?? 0) + 1))
    }
  }

  /** The first capture that was given two different texts. */
  disputed(): string | undefined {
    for (const [name, counts] of this.#counts) if (counts.size > 1) return name
    return undefined
  }

  /** Each capture's commonest text, the earliest among equals. */
  winners(): Map<string, string> {
    const winners = new Map<string, string>()
    for (const [name, counts] of this.#counts) {
      const [value] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))
      winners.set(name, value)
    }
    return winners
  }
}
