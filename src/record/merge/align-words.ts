// Finds the words of a golden line in a changed line of output, ignoring wildcards. The alignment that keeps
// the most text wins. In a tie, the one that leaves the least text to wildcards wins.
import { commonWords, edgesOf, splitWords } from '../../engine/align/word-diff.js'
import { type Bindings, LineSearch } from '../../engine/line-pattern.js'
import type { Range } from '../../language/find-values.js'
import { ALNUM, isTag, type LineToken, spanOf, type TagToken } from './tokens.js'

/** For each token, where it is in the output. Wildcards and what is gone have no place. */
export type Places = (Range | undefined)[]

/** Aligning takes the product of the number of tokens and the length of the line. */
const MAX_PRODUCT = 4_000_000
/** A longer line is cut in the middle of each run of twice this many unchanged tokens. */
const CONTEXT = 6
const MAX_EDITS = 4000
/** How many ends of a span are tried besides the regex's own choice, and how far past it. */
const OTHER_ENDS = { count: 8, reach: 64 }
/** The bonus for two tokens that are still side by side. One kept letter scores 1. */
const ADJACENT = 2
const WORTH = { tag: 1, wildcard: 0.1, punctuation: 0.1 }

/** Undefined if the line is too long, and has changed too much, to tell. */
export function alignWords(
  tokens: readonly LineToken[],
  text: string,
  bindings: Bindings,
): Places | undefined {
  if (tokens.length * text.length <= MAX_PRODUCT) return bestPlaces(tokens, text, bindings)

  const words = splitWords(text)
  const offsets = edgesOf(words)
  const keys = tokens.map((token) => (isTag(token) ? '' : token.text))
  const common = commonWords(keys, words, MAX_EDITS)
  const places: Places = []
  let [from, run] = [0, 0]
  const alignUpTo = (end: number, to: number): boolean => {
    const some = tokens.slice(places.length, end)
    if (some.length * (to - from) > MAX_PRODUCT) return false
    for (const place of bestPlaces(some, text.slice(from, to), bindings))
      places.push(place && { start: from + place.start, end: from + place.end })
    from = to
    return true
  }
  for (const [at, word] of common.entries()) {
    if (word < 0) run = 0
    else run = word - 1 === common[at - 1] ? run + 1 : 1
    if (run < 2 * CONTEXT) continue
    if (!alignUpTo(at - CONTEXT, offsets[word - CONTEXT] as number)) return undefined
    run = 0
  }
  return alignUpTo(tokens.length, text.length) ? places : undefined
}

/** A token's place, linked to the places of the tokens before it. `worth` is the score of them all. */
interface Chain extends Range {
  readonly token: number
  readonly worth: number
  readonly before: Chain | undefined
}

/** The tokens of a golden line, and the line of output to find them in. */
interface Line {
  readonly tokens: readonly LineToken[]
  readonly text: string
  readonly bindings: Bindings
  /** Where the words of the text start and end. */
  readonly edges: ReadonlySet<number>
}

function bestPlaces(tokens: readonly LineToken[], text: string, bindings: Bindings): Places {
  const line: Line = { tokens, text, bindings, edges: new Set(edgesOf(splitWords(text))) }
  const first: Chain = { token: -1, start: 0, end: 0, worth: 0, before: undefined }
  /** The best chain that ends at or before each position. */
  const bestUpTo = new Array<Chain>(text.length + 1).fill(first)
  let previous = new Map([[0, first]])

  const extend = (token: number, start: number, end: number, worth: number): Chain => {
    const [apart, beside] = [bestUpTo[start] as Chain, previous.get(start)]
    // A tag belongs to a word rather than to the edge of the line.
    const atEdge = token === 0 ? isTag(tokens[0]) : token === tokens.length && isTag(tokens.at(-1))
    const adjacent = atEdge ? ADJACENT / 2 : ADJACENT
    return beside && beside.worth + adjacent >= apart.worth
      ? { token, start, end, worth: beside.worth + adjacent + worth, before: beside }
      : { token, start, end, worth: apart.worth + worth, before: apart }
  }
  for (let at = 0; at < tokens.length; at++) {
    const chains = new Map<number, Chain>()
    for (const place of placesOf(line, at)) {
      const chain = extend(at, place.start, place.end, worthOf(tokens, at, place, text.length))
      if (chain.worth > (chains.get(place.end)?.worth ?? -1)) chains.set(place.end, chain)
    }
    for (const chain of chains.values()) {
      for (let end = chain.end; chain.worth > (bestUpTo[end]?.worth ?? chain.worth); end++)
        bestUpTo[end] = chain
    }
    previous = chains
  }

  const places: Places = new Array(tokens.length).fill(undefined)
  const last = extend(tokens.length, text.length, text.length, 0)
  for (let chain = last.before; chain?.before; chain = chain.before) places[chain.token] = chain
  return places
}

function worthOf(tokens: readonly LineToken[], at: number, { start, end }: Range, length: number): number {
  const token = tokens[at] as LineToken
  const leftToWildcards =
    (tokens[at - 1]?.kind === 'wildcard' ? start : 0) +
    (tokens[at + 1]?.kind === 'wildcard' ? length - end : 0)
  // A number belongs to the word after it, unless the one before is its label.
  const labelled = [tokens[at - 1], tokens[at - 2]].some(
    (other) => !isTag(other) && /[:=]/.test(other?.text ?? ''),
  )
  const fromItsWord = labelled ? start : length - end
  const astray = token.kind === 'tag' ? fromItsWord : 0
  const worth = token.kind === 'word' ? token.text.length : WORTH[token.kind]
  return worth - (leftToWildcards + astray) / (1000 * length + 1)
}

/** The places in the line of output where a token could be. */
function placesOf(line: Line, at: number): Range[] {
  const { text, tokens, edges } = line
  const token = tokens[at] as LineToken
  if (isTag(token)) return token.kind === 'tag' ? placesOfTag(line, token, at) : []
  const places: Range[] = []
  for (let start = text.indexOf(token.text); start >= 0; start = text.indexOf(token.text, start + 1)) {
    const end = start + token.text.length
    // A word that touches a tag may be part of a longer one.
    if ((isTag(tokens[at - 1]) || edges.has(start)) && (isTag(tokens[at + 1]) || edges.has(end)))
      places.push({ start, end })
  }
  return places
}

function placesOfTag(line: Line, { part }: TagToken, at: number): Range[] {
  const { text, bindings } = line
  const search = new LineSearch([part, { kind: 'any' }], text, bindings)
  const places: Range[] = []
  for (let start = 0; start <= text.length; start++) {
    const own = search.firstEnd(0, start)
    if (own < 0 || cuts(line, start, at, -1)) continue
    const ends = new Set([own])
    for (const end of search.allEnds(0, start, Math.min(text.length, own + OTHER_ENDS.reach)) ?? []) {
      if (ends.add(end).size > OTHER_ENDS.count) break
    }
    for (const end of ends) if (!cuts(line, end, at, 1)) places.push({ start, end })
  }
  return places
}

/** Whether a tag's edge would split a word or number that it did not split before. */
function cuts({ tokens, text }: Line, position: number, at: number, side: -1 | 1): boolean {
  const neighbour = tokens[at + side]
  if (isTag(neighbour))
    return neighbour.part.kind === 'any' && !!spanOf(tokens[at])?.limit?.runsAcross(text, position)
  const before = text.slice(Math.max(0, position - 2), position)
  const after = text.slice(position, position + 2)
  if (ALNUM.test(before.slice(-1)) && ALNUM.test(after.slice(0, 1))) return neighbour?.kind !== 'word'
  return /\d[.,:]\|\d|\d\|[.,:]\d/.test(`${before}|${after}`) && !/^[.,:]$/.test(neighbour?.text ?? '')
}
