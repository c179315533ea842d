// Splits the difference between two texts into edits, which are what a reviewer approves. Every byte that differs
// belongs to one. Lines are compared without their indentation, and an edit is one of these:
//
// - A line that keeps half of its words. Its key is the exact words that went and came, and its change of indentation.
// - A block of lines that went, came, or both. Its key is those lines, and how far in the new ones stand.
//
// Two edits with the same key are the same change, wherever they are.

import { commonWords } from '../engine/align/word-diff.js'
import { toJson } from '../support/real-json.js'
import { indentOf, pairLines, type TokenLine, tokensOf, withoutIndent } from './lines.js'

/** What an indentation loses and gains. */
export type Shift = readonly [removed: string, added: string]

/** Words that went and came at one place in a line, between the unchanged tokens `left` and `right`. */
export interface WordEdit {
  /** For an edited value, the words that name it. `"visible": true` must not approve `"isAdmin": true`. */
  readonly name: string
  readonly removed: string
  readonly added: string
  readonly left: readonly string[]
  readonly right: readonly string[]
}

/** `from` and `to` are where it starts in the old and the new lines. */
export type Edit = {
  readonly key: string
  readonly from: number
  readonly to: number
  readonly shift: Shift
} & (
  | { readonly kind: 'line'; readonly text: string; readonly words: readonly WordEdit[] }
  | { readonly kind: 'block'; readonly removed: readonly string[]; readonly added: readonly string[] }
)

/** With more line edits than this, the diff would take seconds. The lines are then paired by their words alone. */
const MAX_LINE_EDITS = 1500
const VALUE = /^(?:[-$]?\d|(?:true|false|null|undefined|True|False|None)$)/
const MARK = /^["'`!%.+-]$/
/** A word, or the sign that follows a name which is none, as in `"403": `. */
const NAMING = /^[\p{L}_$:=]/u

export function editsOf(before: readonly string[], after: readonly string[]): Edit[] {
  const [old, fresh] = [before.map(withoutIndent), after.map(withoutIndent)]
  const kept = commonWords(old, fresh, MAX_LINE_EDITS)
  const edits: Edit[] = []
  let [from, to] = [0, 0]

  /** The lines that have no partner, up to these two. */
  const addBlock = (endFrom: number, endTo: number): void => {
    if (endFrom > from || endTo > to)
      edits.push(blockEdit(before.slice(from, endFrom), after, from, to, endTo))
    ;[from, to] = [endFrom, endTo]
  }
  const addLine = (words: readonly WordEdit[]): void => {
    const shift = shiftOf(before[from] as string, after[to] as string)
    const key = `${shift[0]}>${shift[1]}${words.map(keyOf).join('')}`
    edits.push({ kind: 'line', key, from, to, shift, words, text: fresh[to] as string })
  }

  for (let line = 0; line <= old.length; line++) {
    const partner = line < old.length ? (kept[line] as number) : fresh.length
    if (partner < 0) continue
    if (line > from || partner > to) {
      const [gone, come] = [old.slice(from, line).map(tokensOf), fresh.slice(to, partner).map(tokensOf)]
      const [firstFrom, firstTo] = [from, to]
      for (const [one, other] of pairLines(gone, come)) {
        addBlock(firstFrom + one, firstTo + other)
        const words = wordEdits(gone[one] as TokenLine, come[other] as TokenLine)
        if (before[from] !== after[to]) addLine(words)
        from++
        to++
      }
      addBlock(line, partner)
    }
    if (before[from] !== after[to]) addLine([])
    from++
    to++
  }
  return edits
}

function blockEdit(
  gone: readonly string[],
  after: readonly string[],
  from: number,
  to: number,
  endTo: number,
): Edit {
  const [removed, added] = [dedented(gone), dedented(after.slice(to, endTo))]
  // An empty line says nothing of depth.
  let above = to - 1
  while (after[above] === '') above--
  const first = after.slice(to, endTo).find((line) => line !== '')
  const shift: Shift = first === undefined ? ['', ''] : shiftOf(after[above] ?? '', first)
  return { kind: 'block', key: toJson([shift, removed, added]), from, to, shift, removed, added }
}

/** Without the indentation that all lines but the empty ones share. */
function dedented(lines: readonly string[]): string[] {
  const indents = lines.filter((line) => line !== '').map(indentOf)
  const shared = indents.reduce((one, other) => one.slice(0, sharedLength(one, other)), indents[0] ?? '')
  // A line of nothing but that indentation must still differ from an empty one.
  return lines.map((line) => line.slice(shared.length) || line)
}

function shiftOf(oldLine: string, newLine: string): Shift {
  const [old, fresh] = [indentOf(oldLine), indentOf(newLine)]
  const shared = sharedLength(old, fresh)
  return [old.slice(shared), fresh.slice(shared)]
}

export function sharedLength(one: ArrayLike<string>, other: ArrayLike<string>): number {
  let length = 0
  while (length < one.length && one[length] === other[length]) length++
  return length
}

function keyOf({ name, removed, added }: WordEdit): string {
  // No line holds a line break, so no two edits get the same key.
  return `\n${name}\n${removed}\n${added}`
}

function wordEdits(old: TokenLine, fresh: TokenLine): WordEdit[] {
  const kept = commonWords(old, fresh)
  const edits: WordEdit[] = []
  let unchanged: string[] = []
  let [from, to] = [0, 0]
  for (let at = 0; at <= old.length; at++) {
    const partner = at < old.length ? (kept[at] as number) : fresh.length
    if (partner < 0) continue
    if (at > from || partner > to) {
      const [gone, come] = [old.slice(from, at), fresh.slice(to, partner)]
      const edited = [...gone, ...come]
      // A quote or a sign that is put beside a value edits it too.
      const beside = edited.every((token) => MARK.test(token)) ? [old[from - 1] ?? '', old[at] ?? ''] : []
      const isValue = [...edited, ...beside].some((token) => VALUE.test(token))
      const name = isValue ? nameBefore(old, from) + unitAfter(old, at) : ''
      const edit = { name, removed: gone.join(''), added: come.join(''), left: unchanged, right: [] }
      edits.push(edit)
      unchanged = edit.right
    }
    if (at < old.length) unchanged.push(old[at] as string)
    from = at + 1
    to = partner + 1
  }
  return edits
}

/** All that stands before a value, from the comma in front of its name. */
function nameBefore(tokens: TokenLine, end: number): string {
  let start = end
  const previous = (): string => tokens[start - 1] as string
  while (start > 0 && (!NAMING.test(previous()) || VALUE.test(previous()))) start--
  while (start > 0 && previous() !== ',') start--
  return tokens.slice(start, end).join('').trimStart()
}

/** The word that a number counts, as in `1 failed`. */
function unitAfter(tokens: TokenLine, start: number): string {
  const next =
    tokens.slice(start, start + 3).find((token) => token.trim() !== '' && token[0] !== '\x1b') ?? ''
  return /^\p{L}/u.test(next) ? next : ''
}
