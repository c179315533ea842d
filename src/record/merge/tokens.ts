// Splits a golden line into the words, punctuation and tags that a merge keeps or drops.
import { splitWords } from '../../engine/align/word-diff.js'
import type { Part } from '../../engine/line-pattern.js'
import type { Span } from '../../engine/span.js'
import { valuePart } from '../../language/compile-line.js'
import type { Mark } from '../../language/find-values.js'
import type { Piece } from '../../language/template/render.js'

export interface TagToken {
  /** A `wildcard` can match ordinary words, so only its neighbours show where it ends. A `tag` cannot. */
  readonly kind: 'wildcard' | 'tag'
  readonly part: Part
  readonly source: string
  readonly path?: Mark['path']
}

export type LineToken = { readonly kind: 'word' | 'punctuation'; readonly text: string } | TagToken

/** Block tags and the branches not taken, with the token that they come before. */
export interface InlineBlock {
  readonly source: string
  readonly before: number
}

export const ALNUM = /[\p{L}\p{N}\p{M}]/u

export function isTag(token: LineToken | undefined): token is TagToken {
  return token !== undefined && 'part' in token
}

export function spanOf(token: LineToken | undefined): Span | undefined {
  return isTag(token) && token.part.kind === 'span' ? token.part.span : undefined
}

export function tokensOf(pieces: readonly Piece[]): { tokens: LineToken[]; blocks: InlineBlock[] } {
  const tokens: LineToken[] = []
  const blocks: InlineBlock[] = []
  pieces.forEach((piece, at) => {
    if (piece.kind === 'text') {
      for (const text of splitWords(piece.text))
        tokens.push({ kind: ALNUM.test(text) ? 'word' : 'punctuation', text })
    } else if (piece.kind === 'value') {
      const left = pieces[at - 1]
      const part = valuePart(piece, left?.kind === 'text' ? left.text : '')
      const path = piece.spellings?.windows ? 'windows' : undefined
      tokens.push({ kind: 'tag', part, source: piece.source, path })
    } else if (piece.kind === 'any' || piece.kind === 'span') {
      const takesWords = piece.kind === 'any' || piece.span.covers('word', 0, 4)
      tokens.push({ kind: takesWords ? 'wildcard' : 'tag', part: piece, source: piece.source })
    } else blocks.push({ source: piece.source, before: tokens.length })
  })
  return { tokens, blocks }
}
