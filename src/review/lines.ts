// Finds which removed line became which added one.

export type TokenLine = readonly string[]

const COLOUR = /\x1b\[[\d;:]*m/.source
const IN_WORD = /[\p{L}\p{M}\p{N}_$]/u.source
/** With its sign and decimals. The `m` that ends a colour code does not make it part of a word. */
const NUMBER = String.raw`(?:(?<!${IN_WORD})|(?<=${COLOUR}))-?\d+(?:\.\d+)?(?!${IN_WORD})`
const TOKEN = new RegExp(`${COLOUR}|${NUMBER}|${IN_WORD}+|[ \t]+|.`, 'gsu')
/** Pairing compares each removed line with each added one. Beyond this many, it does so a window at a time. */
const WINDOW = 100

export function tokensOf(line: string): TokenLine {
  return line.match(TOKEN) ?? []
}

export function indentOf(line: string): string {
  return line.slice(0, indentLength(line))
}

export function withoutIndent(line: string): string {
  return line.slice(indentLength(line))
}

function indentLength(line: string): number {
  let length = 0
  while (line[length] === ' ' || line[length] === '\t') length++
  return length
}

/** The indexes of lines that share half their tokens, in order, and chosen so that they share the most. */
export function pairLines(gone: readonly TokenLine[], come: readonly TokenLine[]): [number, number][] {
  const pairs: [number, number][] = []
  for (let [from, to] = [0, 0]; from < gone.length && to < come.length; ) {
    const found = bestPairs(gone.slice(from, from + WINDOW), come.slice(to, to + WINDOW))
    pairs.push(...found.map(([one, other]): [number, number] => [from + one, to + other]))
    const isLast = from + WINDOW >= gone.length && to + WINDOW >= come.length
    const [one, other] = (!isLast && found.at(-1)) || [WINDOW, WINDOW].map((size) => size - 1)
    ;[from, to] = [from + (one as number) + 1, to + (other as number) + 1]
  }
  return pairs
}

function bestPairs(gone: readonly TokenLine[], come: readonly TokenLine[]): [number, number][] {
  const [old, fresh] = [gone.map(sortedWords), come.map(sortedWords)]
  const width = fresh.length + 1
  // The best total for the lines from each pair of indexes on.
  const best = new Float64Array((old.length + 1) * width)
  const total = (one: number, other: number): number => best[one * width + other] as number
  for (let one = old.length - 1; one >= 0; one--) {
    for (let other = fresh.length - 1; other >= 0; other--) {
      const share = shareOf(old[one] as TokenLine, fresh[other] as TokenLine)
      const paired = share >= 0.5 ? share + total(one + 1, other + 1) : 0
      best[one * width + other] = Math.max(paired, total(one + 1, other), total(one, other + 1))
    }
  }
  const pairs: [number, number][] = []
  for (let [one, other] = [0, 0]; total(one, other) > 0; ) {
    if (total(one, other) === total(one + 1, other)) one++
    else if (total(one, other) === total(one, other + 1)) other++
    else pairs.push([one++, other++])
  }
  return pairs
}

function sortedWords(tokens: TokenLine): TokenLine {
  return tokens.filter((token) => token[0] !== ' ' && token[0] !== '\t').sort()
}

/** From 0 to 1. Both lines' tokens are sorted. */
function shareOf(one: TokenLine, other: TokenLine): number {
  let shared = 0
  for (let [at, otherAt] = [0, 0]; at < one.length && otherAt < other.length; ) {
    const [token, otherToken] = [one[at] as string, other[otherAt] as string]
    if (token === otherToken) shared++
    if (token <= otherToken) at++
    if (token >= otherToken) otherAt++
  }
  return one.length + other.length === 0 ? 1 : (2 * shared) / (one.length + other.length)
}
