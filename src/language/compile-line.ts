// Turns the pieces of a rendered line into a pattern for the engine, with the mutable rules applied.
import type { LinePattern, Part } from '../engine/line-pattern.js'
import type { Span } from '../engine/span.js'
import { eachStretch, type Finder, findMarks, inOrder, type Range } from './find-values.js'
import { FILE_URL, SEPARATORS, tailLength } from './path-spellings.js'
import type { Token } from './scanner.js'
import type { Piece, Value } from './template/render.js'

/** Stands for a wildcard or span while mutable rules look at a line of the golden. */
const HOLE = '\ufffc'
const SEPARATOR: Part = { kind: 'choice', texts: SEPARATORS }

interface Tagged extends Range {
  readonly part: Part
  readonly windows: boolean
}

export function patternOf(pieces: readonly Piece[], rules: readonly Finder[]): LinePattern {
  if (rules.length === 0 && pieces.every(isPart)) return simplest(pieces)

  let text = ''
  const tags: Tagged[] = []
  for (const piece of pieces) {
    const start = text.length
    if (piece.kind === 'text') text += piece.text
    else if (piece.kind === 'value') {
      const part = valuePart(piece, text)
      text += piece.text
      tags.push({ start, end: text.length, part, windows: piece.spellings?.windows === true })
    } else if (piece.kind === 'any' || piece.kind === 'span') {
      text += HOLE
      tags.push({ start, end: text.length, part: piece, windows: false })
    }
  }
  const spans = findMarks(text, rules, tags).map(({ start, end, span }): Tagged => {
    // A regex that looks around saw a placeholder where the output will have real text, so it may not match
    // there, and nor may one with a limit. The golden's own text is accepted too, so that a mutable rule
    // never fails a passing golden.
    const or = tags.length > 0 && (span?.looksAround || span?.limit) ? text.slice(start, end) : undefined
    return { start, end, part: { kind: 'span', span: span as Span, or }, windows: false }
  })
  return joinParts(partsOf(text, inOrder([...tags, ...spans])))
}

/** `before` is the text that the value follows. */
export function valuePart({ text, spellings }: Value, before: string): Part {
  const texts = (before.endsWith(FILE_URL) ? spellings?.url : spellings?.plain) ?? []
  return texts.length > 1 ? { kind: 'choice', texts } : { kind: 'text', text }
}

function partsOf(line: string, tags: readonly Tagged[]): Part[] {
  const parts: Part[] = []
  let inWindowsPath = false
  const literal = (text: string): void => {
    const tail = inWindowsPath ? tailLength(text) : 0
    for (const name of text.slice(0, tail).split(/(\/)/))
      parts.push(name === '/' ? SEPARATOR : { kind: 'text', text: name })
    parts.push({ kind: 'text', text: text.slice(tail) })
    inWindowsPath &&= tail === text.length
  }
  eachStretch(line, tags, literal, ({ part, windows }) => {
    parts.push(part)
    inWindowsPath ||= windows
  })
  return parts
}

export function isPart<Some extends Piece | Token>(piece: Some): piece is Some & Part {
  return piece.kind === 'any' || piece.kind === 'span' || (piece.kind === 'text' && !piece.source)
}

/** The pattern for these parts, with neighbouring texts joined and empty ones left out. */
export function joinParts(parts: readonly Part[]): LinePattern {
  const joined: Part[] = []
  for (const part of parts) {
    const last = joined.at(-1)
    if (part.kind !== 'text') joined.push(part)
    else if (last?.kind === 'text') joined[joined.length - 1] = { kind: 'text', text: last.text + part.text }
    else if (part.text !== '') joined.push(part)
  }
  return simplest(joined)
}

function simplest(parts: readonly Part[]): LinePattern {
  const [only] = parts
  if (!only) return ''
  return parts.length === 1 && only.kind === 'text' ? only.text : parts
}
