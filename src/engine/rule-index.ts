import { append, getOrCreate } from '../support/multimap.js'
import { type Bindings, literalsOf, UNBOUND } from './line-pattern.js'
import { expandTabs, fits, type Rule } from './rule.js'

const FEW_RULES = 8
const GRAM_SIZES = [8, 4, 2]
const BASE = 0x01000193
const NONE: readonly number[] = []

/**
 * Finds the rules that fit a line without trying each. A literal rule is filed under its text, any other
 * under the rarest short piece (gram) of its literal text. Only rules whose gram is in the line are tried.
 */
export class RuleIndex {
  readonly #literal = new Map<string, number[]>()
  readonly #byGram = new Map<number, number[]>()
  readonly #alwaysTried: number[] = []
  readonly #sizes = new Set<number>()
  readonly #gramInUse: Uint8Array
  readonly #shift: number
  readonly #tabStops: boolean

  constructor(readonly rules: readonly Rule[]) {
    this.#tabStops = rules.some((rule) => rule.tabStops)
    const withTags: { id: number; literals: string[] }[] = []
    let length = 0
    rules.forEach(({ pattern }, id) => {
      if (rules.length <= FEW_RULES) this.#alwaysTried.push(id)
      else if (typeof pattern === 'string') append(this.#literal, pattern, id)
      else {
        const literals = literalsOf(pattern)
        for (const text of literals) length += text.length
        withTags.push({ id, literals })
      }
    })

    const bits = Math.min(22, Math.ceil(Math.log2(4 * length + 16)))
    this.#shift = 32 - bits
    this.#gramInUse = new Uint8Array(2 ** bits)
    const counts = new Uint32Array(2 ** bits)
    for (const { literals } of withTags) {
      this.#eachRuleGram(literals, (gram) => {
        counts[gram] = (counts[gram] as number) + 1
      })
    }
    for (const { id, literals } of withTags) this.#file(id, literals, counts)
  }

  /** The indexes in `rules` of all the rules that fit the text, in rising order. */
  matching(text: string, bindings: Bindings = UNBOUND): number[] {
    return this.#candidates(text).filter((id) => fits(this.rules[id] as Rule, text, bindings))
  }

  first(text: string, bindings: Bindings = UNBOUND): Rule | undefined {
    const found = this.#candidates(text).find((id) => fits(this.rules[id] as Rule, text, bindings))
    return found === undefined ? undefined : this.rules[found]
  }

  #file(id: number, literals: readonly string[], counts: Uint32Array): void {
    let best = { gram: -1, size: 0, count: Number.POSITIVE_INFINITY }
    this.#eachRuleGram(literals, (gram, size) => {
      // A short gram turns up by chance in more lines, so it is counted as more common.
      const count = (counts[gram] as number) * (64 / size ** 2)
      if (count < best.count) best = { gram, size, count }
    })
    if (best.gram < 0) {
      this.#alwaysTried.push(id)
      return
    }
    this.#gramInUse[best.gram] = 1
    this.#sizes.add(best.size)
    append(this.#byGram, best.gram, id)
  }

  #candidates(text: string): readonly number[] {
    if (this.#alwaysTried.length === this.rules.length) return this.#alwaysTried
    if (this.#alwaysTried.length + this.#sizes.size === 0 && !this.#tabStops)
      return this.#literal.get(text) ?? NONE
    const lists = new Set<readonly number[]>([this.#alwaysTried])
    for (const form of this.#tabStops && text.includes('\t') ? [text, expandTabs(text)] : [text]) {
      lists.add(this.#literal.get(form) ?? NONE)
      for (const size of this.#sizes) {
        this.#eachGram(form, size, (gram) => {
          if (this.#gramInUse[gram]) lists.add(this.#byGram.get(gram) ?? NONE)
        })
      }
    }
    const ids: number[] = []
    for (const list of lists) for (const id of list) ids.push(id)
    return ids.sort((a, b) => a - b)
  }

  #eachRuleGram(literals: readonly string[], visit: (gram: number, size: number) => void): void {
    for (const text of literals) {
      const size = GRAM_SIZES.find((candidate) => candidate <= text.length)
      if (size) this.#eachGram(text, size, visit)
    }
  }

  /** Visits a rolling hash of every stretch of `size` characters. */
  #eachGram(text: string, size: number, visit: (gram: number, size: number) => void): void {
    const shift = this.#shift
    let oldest = 1
    let hash = 0
    for (let at = 0; at < text.length; at++) {
      hash = (Math.imul(hash, BASE) + text.charCodeAt(at)) | 0
      if (at < size) oldest = Math.imul(oldest, BASE)
      else hash = (hash - Math.imul(oldest, text.charCodeAt(at - size))) | 0
      if (at + 1 >= size) visit(Math.imul(hash, 0x9e3779b1) >>> shift, size)
    }
  }
}

const indexes = new WeakMap<readonly Rule[], RuleIndex>()

/** The `RuleIndex` for these rules. It is built once for each array, and then reused. */
export function indexOf(rules: readonly Rule[]): RuleIndex {
  return getOrCreate(indexes, rules, () => new RuleIndex(rules))
}
