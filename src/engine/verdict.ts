import { linkCaptures, withPossibleTexts } from './capture-links.js'
import { CaptureTally, capturesIn, possibleTexts } from './captures.js'
import { type Bindings, UNBOUND } from './line-pattern.js'
import { MatchTable } from './match-table.js'
import { fits, isBlock, lineCount, type Rule, rulesOf, type Sequence } from './rule.js'
import { indexOf } from './rule-index.js'
import { type Placement, placementOf, readSequence } from './sequence.js'
import { UndecidedError } from './undecided.js'

/** A successful match: the text of each capture, and the line that each rule matched. */
export interface Match {
  readonly captures: Bindings
  placement(): Placement
}

const BASE_WORK = 1_000_000
const WORK_PER_LINE = 100
const MAX_SOURCE_RULES = 8

/** Matches the lines against the sequence. Throws `UndecidedError` if there are too many readings to try. */
export function findMatch(sequence: Sequence, lines: readonly string[]): Match | undefined {
  const hasCaptures = (rule: Rule): boolean => capturesIn(rule.pattern).length > 0
  const refused = indexOf(sequence.refused.filter((rule) => !hasCaptures(rule)))
  if (refused.rules.length > 0 && lines.some((text) => refused.first(text))) return undefined

  const captured = sequence.steps.some((step) => rulesOf(step).some(hasCaptures))
  if (captured || sequence.optional.some(hasCaptures)) {
    return new CaptureSearch(sequence, lines, sequence.refused.filter(hasCaptures)).run()
  }
  const table = new MatchTable(sequence, lines, UNBOUND)
  const bounds = readSequence(table)
  return bounds && { captures: UNBOUND, placement: () => placementOf(table, bounds) }
}

type CaptureSources = { readonly rules: readonly Rule[]; readonly lines: readonly string[] }

type SearchResult =
  | { readonly kind: 'none' }
  | { readonly kind: 'match'; readonly match: Match }
  | {
      readonly kind: 'conflict'
      readonly name: string
      readonly guess: Bindings
      readonly placement: Placement
    }

/**
 * Matches the sequence as if its unbound captures were plain spans. If that gives a capture two different
 * texts (a conflict), binds it to each text that it could have in turn, and matches again.
 */
class CaptureSearch {
  readonly #sourcesByName = new Map<string, CaptureSources>()
  #workLeft: number

  constructor(
    private readonly sequence: Sequence,
    private readonly lines: readonly string[],
    private readonly refused: readonly Rule[],
  ) {
    this.#workLeft = BASE_WORK + WORK_PER_LINE * lines.length
  }

  run(): Match | undefined {
    const first = this.#tryBindings(UNBOUND)
    if (first.kind === 'none') return undefined
    if (first.kind === 'match') return first.match
    const guessed = this.#tryBindings(first.guess)
    if (guessed.kind === 'match') return guessed.match
    const { sequence, lines } = this
    if (sequence.steps.some(isBlock)) {
      const linked = this.#tryBindings(
        new Map([...first.guess, ...linkCaptures(sequence, lines, first.placement)]),
      )
      if (linked.kind === 'match') return linked.match
      const narrowed = withPossibleTexts(sequence, lines)
      if (narrowed && !readSequence(new MatchTable(narrowed, lines, UNBOUND))) return undefined
    }

    const pending = [this.#bindEachText(UNBOUND, first.name, first.guess)]
    for (let choices = pending.at(-1); choices; choices = pending.at(-1)) {
      const { value: bindings } = choices.next()
      if (!bindings) {
        pending.pop()
        continue
      }
      const outcome = this.#tryBindings(bindings)
      if (outcome.kind === 'match') return outcome.match
      if (outcome.kind === 'conflict') pending.push(this.#bindEachText(bindings, outcome.name, outcome.guess))
    }
    return undefined
  }

  #tryBindings(bindings: Bindings): SearchResult {
    const table = new MatchTable(this.sequence, this.lines, bindings)
    const bounds = readSequence(table)
    this.#workLeft -= table.work + this.sequence.steps.length / 4 + 10
    if (!bounds) return { kind: 'none' }

    const placement = placementOf(table, bounds)
    const tally = this.#tallyCaptures(table, bounds, placement)
    const guess = new Map([...tally.commonestTexts(), ...bindings])
    this.#workLeft -= this.lines.length * (2 + this.refused.length)
    const conflict = tally.firstConflict()
    if (conflict !== undefined) return { kind: 'conflict', name: conflict, guess, placement }

    const violated = this.refused.find((rule) => this.lines.some((text) => fits(rule, text, guess)))
    if (!violated) return { kind: 'match', match: { captures: guess, placement: () => placement } }
    const name = capturesIn(violated.pattern).find((capture) => !bindings.has(capture))
    return name === undefined ? { kind: 'none' } : { kind: 'conflict', name, guess, placement }
  }

  #tallyCaptures(table: MatchTable, bounds: readonly number[], placement: Placement): CaptureTally {
    const tally = new CaptureTally()
    for (const [rule, line] of placement) tally.add(rule, table.text(line), table.bindings)
    if (this.sequence.optional.length === 0) return tally

    const taken = new Set(placement.values())
    this.sequence.steps.forEach((step, at) => {
      if (step.kind !== 'skip') return
      for (let line = bounds[at] as number; line < (bounds[at + 1] as number); line++) taken.add(line)
    })
    this.lines.forEach((text, line) => {
      if (!taken.has(line)) tally.add(table.optionalRule(line) as Rule, text, table.bindings)
    })
    return tally
  }

  /** Yields a copy of the bindings for each text that the capture `name` could have, the guess first. */
  *#bindEachText(bindings: Bindings, name: string, guess: Bindings): Generator<Bindings, undefined> {
    const seen = new Set<string>()
    for (const value of this.#candidates(bindings, name, guess.get(name) as string)) {
      if (seen.has(value)) continue
      seen.add(value)
      this.#spend(name, bindings.size / 4)
      yield new Map(bindings).set(name, value)
    }
  }

  *#candidates(bindings: Bindings, name: string, likeliest: string): Generator<string> {
    yield likeliest
    const { rules, lines } = this.#sourcesOf(name)
    for (const rule of rules) {
      for (const text of lines)
        yield* possibleTexts(rule, name, text, bindings, (work) => this.#spend(name, work))
    }
  }

  /** Where to look for a capture's text: a required rule that fits few lines, or else its optional rules. */
  #sourcesOf(name: string): CaptureSources {
    const known = this.#sourcesByName.get(name)
    if (known) return known
    const captures = (rule: Rule): boolean => capturesIn(rule.pattern).includes(name)
    let sources = { rules: this.sequence.optional.filter(captures), lines: this.lines }
    let from = 0
    let positionIsFixed = this.sequence.optional.length === 0
    let tried = 0
    for (const step of this.sequence.steps) {
      const rule = rulesOf(step).find(captures)
      if (rule && tried < MAX_SOURCE_RULES) {
        const lines = this.lines
          .slice(from, positionIsFixed ? from + lineCount(step) : undefined)
          .filter((text) => fits(rule, text))
        if (tried++ === 0 || lines.length < sources.lines.length) sources = { rules: [rule], lines }
      }
      from += lineCount(step)
      positionIsFixed &&= step.kind !== 'skip'
    }
    this.#sourcesByName.set(name, sources)
    return sources
  }

  #spend(name: string, work: number): void {
    this.#workLeft -= work
    if (this.#workLeft >= 0) return
    throw new UndecidedError(
      `the search for a text that fits every "${name}" passed its bound, as the captures can be read in too many ` +
        'ways. Narrow their spans, or put literal text around them.',
      this.#sourcesOf(name).rules[0]?.line,
    )
  }
}
