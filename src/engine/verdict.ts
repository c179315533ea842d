import { linkCaptures, withPossibleTexts } from './capture-links.js'
import { capturesIn, possibleTexts, Votes } from './captures.js'
import { type Bindings, UNBOUND } from './line-pattern.js'
import { MatchTable } from './match-table.js'
import { fits, lineCount, type Rule, rulesOf, type Sequence } from './rule.js'
import { indexOf } from './rule-index.js'
import { type Placement, placementOf, readSequence } from './sequence.js'
import { UndecidedError } from './undecided.js'

/** One way in which a sequence accounts for all the lines. */
export interface Match {
  readonly captures: Bindings
  placement(): Placement
}

const BASE_WORK = 1_000_000
const WORK_PER_LINE = 100
const MAX_HOMES = 8

/**
 * A match if any reading of the sequence fits the lines. Throws where captures allow too many readings to
 * try.
 */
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

type Outcome =
  | { readonly kind: 'none' }
  | { readonly kind: 'match'; readonly match: Match }
  | {
      readonly kind: 'disputed'
      readonly name: string
      readonly guess: Bindings
      readonly placement: Placement
    }

/**
 * Reads the sequence as if captures that are still open were plain spans. Where that reading gives
 * one of them two texts, each text that it could have is tried in turn.
 */
class CaptureSearch {
  readonly #homes = new Map<string, { rules: readonly Rule[]; lines: readonly string[] }>()
  #workLeft: number

  constructor(
    private readonly sequence: Sequence,
    private readonly lines: readonly string[],
    private readonly refused: readonly Rule[],
  ) {
    this.#workLeft = BASE_WORK + WORK_PER_LINE * lines.length
  }

  run(): Match | undefined {
    const first = this.#attempt(UNBOUND)
    if (first.kind !== 'disputed') return first.kind === 'match' ? first.match : undefined
    const guessed = this.#attempt(first.guess)
    if (guessed.kind === 'match') return guessed.match
    const { sequence, lines } = this
    if (sequence.steps.some(({ kind }) => kind === 'unordered')) {
      const linked = this.#attempt(
        new Map([...first.guess, ...linkCaptures(sequence, lines, first.placement)]),
      )
      if (linked.kind === 'match') return linked.match
      const narrowed = withPossibleTexts(sequence, lines)
      if (narrowed && !readSequence(new MatchTable(narrowed, lines, UNBOUND))) return undefined
    }

    const open = [this.#narrowings(UNBOUND, first.name, first.guess)]
    for (let choices = open.at(-1); choices; choices = open.at(-1)) {
      const { value: bindings } = choices.next()
      if (!bindings) {
        open.pop()
        continue
      }
      const outcome = this.#attempt(bindings)
      if (outcome.kind === 'match') return outcome.match
      if (outcome.kind === 'disputed') open.push(this.#narrowings(bindings, outcome.name, outcome.guess))
    }
    return undefined
  }

  #attempt(bindings: Bindings): Outcome {
    const table = new MatchTable(this.sequence, this.lines, bindings)
    const bounds = readSequence(table)
    this.#workLeft -= table.work + this.sequence.steps.length / 4 + 10
    if (!bounds) return { kind: 'none' }

    const placement = placementOf(table, bounds)
    const votes = this.#votes(table, bounds, placement)
    const guess = new Map([...votes.winners(), ...bindings])
    this.#workLeft -= this.lines.length * (2 + this.refused.length)
    const disputed = votes.disputed()
    if (disputed !== undefined) return { kind: 'disputed', name: disputed, guess, placement }

    const broken = this.refused.find((rule) => this.lines.some((text) => fits(rule, text, guess)))
    if (!broken) return { kind: 'match', match: { captures: guess, placement: () => placement } }
    const name = capturesIn(broken.pattern).find((capture) => !bindings.has(capture))
    return name === undefined ? { kind: 'none' } : { kind: 'disputed', name, guess, placement }
  }

  #votes(table: MatchTable, bounds: readonly number[], placement: Placement): Votes {
    const votes = new Votes()
    for (const [rule, line] of placement) votes.add(rule, table.text(line), table.bindings)
    if (this.sequence.optional.length === 0) return votes

    const taken = new Set(placement.values())
    this.sequence.steps.forEach((step, at) => {
      if (step.kind !== 'skip') return
      for (let line = bounds[at] as number; line < (bounds[at + 1] as number); line++) taken.add(line)
    })
    this.lines.forEach((text, line) => {
      if (!taken.has(line)) votes.add(table.optionalRule(line) as Rule, text, table.bindings)
    })
    return votes
  }

  /** The bindings with `name` fixed to each text that it could have. */
  *#narrowings(bindings: Bindings, name: string, guess: Bindings): Generator<Bindings, undefined> {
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
    const { rules, lines } = this.#home(name)
    for (const rule of rules) {
      for (const text of lines)
        yield* possibleTexts(rule, name, text, bindings, (work) => this.#spend(name, work))
    }
  }

  /**
   * The rules from which the capture must get its text, and the lines that they can take. The fewer the
   * better.
   */
  #home(name: string): { rules: readonly Rule[]; lines: readonly string[] } {
    const known = this.#homes.get(name)
    if (known) return known
    const captures = (rule: Rule): boolean => capturesIn(rule.pattern).includes(name)
    let home = { rules: this.sequence.optional.filter(captures), lines: this.lines }
    let from = 0
    let rigid = this.sequence.optional.length === 0
    let tried = 0
    for (const step of this.sequence.steps) {
      const rule = rulesOf(step).find(captures)
      if (rule && tried < MAX_HOMES) {
        const lines = this.lines
          .slice(from, rigid ? from + lineCount(step) : undefined)
          .filter((text) => fits(rule, text))
        if (tried++ === 0 || lines.length < home.lines.length) home = { rules: [rule], lines }
      }
      from += lineCount(step)
      rigid &&= step.kind !== 'skip'
    }
    this.#homes.set(name, home)
    return home
  }

  #spend(name: string, work: number): void {
    this.#workLeft -= work
    if (this.#workLeft >= 0) return
    throw new UndecidedError(
      `the search for a text that fits every "${name}" passed its bound, as the captures can be read in too many ` +
        'ways. Narrow their spans, or put literal text around them.',
      this.#home(name).rules[0]?.line,
    )
  }
}
