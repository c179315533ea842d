// Where the runs have their lines in different orders.
import { isStructure } from '../../language/golden-text.js'
import { isHeading, isTranscript, RESULT } from '../../language/transcript.js'
import { getOrCreate } from '../../support/multimap.js'
import type { RunLine } from './line-shapes.js'

/** The places from `from` up to, but not including, `to`. */
export interface Stretch {
  readonly from: number
  readonly to: number
}

/** The lines that every run has. Each run has as many, so a place is an index into all of them. */
export class Order {
  /** The shortest stretches in which the runs have the same lines in different orders. */
  readonly shuffles: Stretch[] = []
  readonly first: readonly RunLine[]
  readonly #isInsideShuffle: Uint8Array
  readonly #isTaken: Uint8Array
  readonly #keyIds = new Map<string | undefined, number>()
  #steadyPairs: Set<number> | undefined

  constructor(readonly runs: readonly (readonly RunLine[])[]) {
    this.first = runs[0] ?? []
    this.#isInsideShuffle = new Uint8Array(this.first.length + 1)
    this.#findShuffles()
    // No block may grow over a directive of the user's, or over the frame of a transcript.
    const hasSections = isTranscript(this.first.slice(0, 20).map(({ text }) => text))
    const isFrame = (text: string): boolean => hasSections && (isHeading(text) || RESULT.test(text))
    this.#isTaken = Uint8Array.from(this.first, ({ text }) => Number(isStructure(text) || isFrame(text)))
    for (const { from, to } of this.shuffles) this.#isTaken.fill(0, from, to)
  }

  linesAt(place: number): RunLine[] {
    return this.runs.map((lines) => lines[place] as RunLine)
  }

  /** Whether every run has the same lines before this place, so that a block may start or end there. */
  canCutAt(place: number): boolean {
    return this.#isInsideShuffle[place] === 0
  }

  /** Whether there is a line here that a block may still take. */
  isFree(place: number): boolean {
    return this.#isTaken[place] === 0
  }

  /** Whether it is free, and the same line in every run. */
  staysPut(place: number): boolean {
    return this.isFree(place) && this.canCutAt(place) && this.canCutAt(place + 1)
  }

  take({ from, to }: Stretch): void {
    this.#isTaken.fill(1, from, to)
  }

  /** Whether every run has a line like `next` directly after one like `line`. */
  alwaysFollows(line: RunLine, next: RunLine): boolean {
    this.#steadyPairs ??= this.#findSteadyPairs()
    return this.#steadyPairs.has(this.#pairId(line, next))
  }

  #findShuffles(): void {
    const surplus = new Map<string, number>()
    const count = (name: string, by: number): void => {
      const total = (surplus.get(name) ?? 0) + by
      if (total === 0) surplus.delete(name)
      else surplus.set(name, total)
    }
    let from = 0
    this.first.forEach(({ key }, place) => {
      this.runs.forEach((lines, run) => {
        if (lines[place]?.key === key) return
        count(`${run} ${key}`, 1)
        count(`${run} ${lines[place]?.key}`, -1)
      })
      if (surplus.size > 0) {
        this.#isInsideShuffle[place + 1] = 1
        return
      }
      if (from < place) this.shuffles.push({ from, to: place + 1 })
      from = place + 1
    })
  }

  #findSteadyPairs(): Set<number> {
    let steady: Set<number> | undefined
    for (const lines of this.runs) {
      const pairs = lines.slice(1).map((next, at) => this.#pairId(lines[at] as RunLine, next))
      steady = new Set(pairs.filter((pair) => steady?.has(pair) ?? true))
    }
    return steady ?? new Set()
  }

  #pairId(line: RunLine, next: RunLine): number {
    const idOf = ({ key }: RunLine): number => getOrCreate(this.#keyIds, key, () => this.#keyIds.size)
    return idOf(line) * this.first.length + idOf(next)
  }
}

/** Lines whose order varies. */
export interface Block extends Stretch {
  readonly kind: 'unordered' | 'interleaved'
  /** For each run, its lines there, divided into parts. Every run has the same parts. */
  readonly parts: readonly RunLine[][][]
}

export function keysOf(part: readonly RunLine[]): string {
  return part.map(({ key }) => key).join('\n')
}
