import { type LinePattern, literalsOf } from '../line-pattern.js'

/** The pairs of neighbouring characters in a text, hashed into 256 bits. */
export type Bigrams = readonly number[]

const INT32_COUNT = 8
const MAX_CHARACTERS = 160

/** From this similarity on, one line is taken for a changed form of the other. */
export const SIMILAR = 0.4

export function bigramsOf(pattern: LinePattern): Bigrams {
  const bigrams = new Array<number>(INT32_COUNT).fill(0)
  let left = MAX_CHARACTERS
  for (const text of literalsOf(pattern)) {
    let previous = 32
    for (let at = 0; at < text.length && left > 0; at++, left--) {
      const code = text.charCodeAt(at)
      const bit = Math.imul(previous * 65_599 + code, 0x9e3779b1) >>> 24
      bigrams[bit >>> 5] = (bigrams[bit >>> 5] as number) | (1 << (bit & 31))
      previous = code
    }
  }
  return bigrams
}

/** From 0 to 1. Extra text in the line costs less than missing text, as the rule's tags may stand for it. */
export function similarity(rule: Bigrams, line: Bigrams): number {
  let shared = 0
  let lacking = 0
  let added = 0
  for (let word = 0; word < INT32_COUNT; word++) {
    const ruleBits = rule[word] as number
    const lineBits = line[word] as number
    shared += countBits(ruleBits & lineBits)
    lacking += countBits(ruleBits & ~lineBits)
    added += countBits(~ruleBits & lineBits)
  }
  return shared === 0 ? 0 : shared / (shared + lacking * 0.75 + added * 0.15)
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555)
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24
}

/** The same for one pair, whose bigrams are not worth keeping. */
export function similarityOf(pattern: LinePattern, text: string): number {
  return similarity(bigramsOf(pattern), bigramsOf(text))
}

export function areSimilar(pattern: LinePattern, text: string): boolean {
  return similarityOf(pattern, text) >= SIMILAR
}

/** The index of the first of the highest similarities, or undefined if none is above `SIMILAR`. */
export function mostSimilar(similarities: readonly number[]): number | undefined {
  const best = similarities.reduce((a, b) => Math.max(a, b), SIMILAR)
  return best > SIMILAR ? similarities.indexOf(best) : undefined
}
