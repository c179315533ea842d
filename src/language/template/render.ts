// The template step: golden lines in, lines with their blocks run and their expressions evaluated out.

import { GoldenError } from '../../support/errors.js'
import { placeIn } from '../../support/origin.js'
import { safeLine } from '../../support/safe-text.js'
import type { Context } from '../context.js'
import type { Spellings } from '../path-spellings.js'
import { hasTag, LITERAL_HINT, Scanner, sourceOf, type Token } from '../scanner.js'
import { isBlock, type Nesting, readBlocks, type TokenSite } from './blocks.js'
import { evaluate, textOf } from './expression.js'
import { ProgramError } from './nunjucks.js'

export interface Value {
  readonly kind: 'value'
  readonly text: string
  readonly spellings: Spellings | undefined
  readonly source: string
}

/** Block tags inside a line, and the branches not taken. They match nothing, and an update keeps them. */
type Inert = { readonly kind: 'inert'; readonly source: string }

export type Piece = Exclude<Token, { kind: 'expression' | 'block' }> | Value | Inert

export interface RenderedLine {
  readonly pieces: readonly Piece[]
  /** The first and last golden line that it comes from, counted from 0. */
  readonly first: number
  readonly last: number
  /** Set if an update cannot rewrite this line, because it comes from a loop or from several lines. */
  readonly fixed: 'loop' | 'lines' | undefined
}

/** Calls `visit` for each rendered line. If there are blocks, returns the nesting at each golden line. */
export function renderTemplate(
  source: readonly string[],
  context: Context,
  visit: (line: RenderedLine) => void,
): readonly Nesting[] | undefined {
  const scanner = new Scanner(context)
  // Lines with tags are scanned first, to find blocks and bad tags. The others may be millions, so each is
  // scanned only when its turn comes, and its tokens are not kept.
  const tagged = source.map((text, at) => (hasTag(context.plain(text)) ? scanner.scan(text, at + 1) : null))
  const tokensAt = (line: number): Token[] => tagged[line] ?? scanner.scan(source[line] as string, line + 1)
  if (tagged.some((tokens) => tokens?.some(isBlock))) {
    const lines = source.map((_, line) => tokensAt(line))
    const builder = new LineBuilder(lines, context, visit)
    const blocks = readBlocks(lines, context.origin)
    blocks.run(context.variables, (site, evaluated) => builder.add(site, evaluated))
    builder.finish()
    return blocks.nesting
  }
  const builder = new LineBuilder(tagged, context, visit)
  source.forEach((_, line) => {
    const tokens = tokensAt(line)
    if (tokens.every(isReady)) visit({ pieces: tokens, first: line, last: line, fixed: undefined })
    else for (let at = 0; at <= tokens.length; at++) builder.add({ line, at, inLoop: false })
  })
  return undefined
}

function isReady(token: Token): token is Token & Piece {
  return token.kind !== 'expression' && !(token.kind === 'text' && token.source)
}

class LineBuilder {
  readonly #values = new Map<Token, Value>()
  #pieces: Piece[] = []
  #fixed: RenderedLine['fixed']
  #first: number | undefined
  #previous: TokenSite | undefined

  constructor(
    private readonly lines: readonly (readonly Token[] | null)[],
    private readonly context: Context,
    private readonly visit: (line: RenderedLine) => void,
  ) {}

  add(site: TokenSite, evaluated?: { value: unknown }): void {
    const tokens = this.lines[site.line] as readonly Token[]
    const previous = this.#previous
    this.#first ??= site.line
    this.#previous = site
    if (site.inLoop) this.#fixed = 'loop'
    else if (previous && previous.line !== site.line) this.#fixed ??= 'lines'

    const passed = tokens.slice(previous ? previous.at + 1 : 0, site.at)
    if (passed.length > 0) this.#pieces.push({ kind: 'inert', source: passed.map(sourceOf).join('') })

    const token = tokens[site.at]
    if (!token) this.finish()
    else if (token.kind === 'expression') this.#addText(this.#valueOf(token, site.line, evaluated), site)
    else if (token.kind === 'text') this.#addText({ ...token, text: this.context.plain(token.text) }, site)
    else if (token.kind !== 'block') this.#pieces.push(token)
  }

  finish(): void {
    if (!this.#previous) return
    this.#flush(this.#previous.line)
    this.#first = this.#previous = this.#fixed = undefined
  }

  #flush(last: number): void {
    this.visit({ pieces: this.#pieces, first: this.#first ?? last, last, fixed: this.#fixed })
    this.#pieces = []
  }

  #addText(piece: Extract<Piece, { text: string }>, site: TokenSite): void {
    if (!piece.text.includes('\n')) {
      this.#pieces.push(piece)
      return
    }
    this.#fixed ??= 'lines'
    piece.text.split('\n').forEach((text, at) => {
      if (at > 0) this.#flush(site.line)
      this.#pieces.push({ ...piece, text })
    })
  }

  #valueOf(token: Token & { kind: 'expression' }, line: number, evaluated?: { value: unknown }): Value {
    const known = this.#values.get(token)
    if (known && !evaluated) return known
    const { context } = this
    try {
      const text = context.plain(
        textOf(evaluated ? evaluated.value : evaluate(token.code, context.variables)),
      )
      const value: Value = { kind: 'value', text, spellings: context.spellings(text), source: token.source }
      this.#values.set(token, value)
      return value
    } catch (error) {
      if (!(error instanceof ProgramError)) throw error
      const hint = context.spans.get(token.code) ? `For the span, write << :${token.code} >>.` : LITERAL_HINT
      const message = `${safeLine(token.source)}: ${error.message} ${hint}`
      throw new GoldenError(message, placeIn(context.origin, line + 1))
    }
  }
}
