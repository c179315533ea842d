/** A further test of the text that a span's regex has matched. Its `label` tells it from others. */
export interface Limit {
  readonly label: string
  readonly length?: number
  accepts(text: string): boolean
  /** For a report: what is wrong with a text that the regex matches and this does not accept. */
  whyNot?(text: string): string
  /** Whether the characters on both sides of this position would be one match, but for the limit. */
  runsAcross(line: string, position: number): boolean
}

/** A regex that matches part of a line. It runs on the whole line, so its lookarounds see all of it. */
export class Span {
  readonly #sticky: RegExp
  readonly #looksAhead: boolean
  readonly #endingRegexes = new Map<number, RegExp>()
  /** Whether the regex looks at text outside its match, with a lookaround or an anchor. */
  readonly looksAround: boolean
  readonly key: string

  constructor(
    readonly regex: RegExp,
    /** Whether the first match that the regex finds is its longest, so that no later end needs trying. */
    readonly longestFirst: boolean = repeatsOnce(regex.source),
    readonly limit?: Limit,
  ) {
    this.#sticky = new RegExp(regex.source, `${regex.flags.replace(/[dgy]/g, '')}y`)
    this.#looksAhead = /\(\?[=!]|\\[bB]|\$/.test(regex.source)
    this.looksAround = this.#looksAhead || /\(\?<[=!]|(?<!\[)\^/.test(regex.source)
    this.key = `${limit?.label ?? ''}${this.#sticky}`
  }

  /** The end of the first match that the regex finds at `start`, or -1 if there is none. */
  firstEnd(text: string, start: number): number {
    const length = this.limit?.length
    if (length)
      return start + length <= text.length && this.covers(text, start, start + length) ? start + length : -1
    this.#sticky.lastIndex = start
    let end = this.#sticky.test(text) ? this.#sticky.lastIndex : -1
    while (this.limit && end >= 0 && !this.covers(text, start, end)) end = end > start ? end - 1 : -1
    return end
  }

  /** Whether the regex can match exactly the text from `start` to `end`. */
  covers(text: string, start: number, end: number): boolean {
    if (this.limit?.accepts(text.slice(start, end)) === false) return false
    // Cutting the line is the cheap way to force an end, but a lookahead must still see the rest.
    const visible = this.#looksAhead ? text : text.slice(0, end)
    const rest = visible.slice(end)
    const regex = this.#regexLeaving(/[uv]/.test(this.#sticky.flags) ? [...rest].length : rest.length)
    regex.lastIndex = start
    return regex.test(visible)
  }

  /** The regex, changed to match only where it leaves exactly `count` characters after it. */
  #regexLeaving(count: number): RegExp {
    let regex = this.#endingRegexes.get(count)
    if (!regex) {
      regex = new RegExp(`(?:${this.#sticky.source})(?=[\\s\\S]{${count}}(?![\\s\\S]))`, this.#sticky.flags)
      if (count < 1000) this.#endingRegexes.set(count, regex)
    }
    return regex
  }
}

/** True of regexes like `\d+ms`: no groups or alternatives, and at most one greedy repeat. */
function repeatsOnce(source: string): boolean {
  const skeleton = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, 'x').replace(/\{\d+\}/g, '')
  return /^[^(|*+?{[]*(?:[*+?]|\{\d+,\d*\})?[^(|*+?{[]*$/.test(skeleton)
}
