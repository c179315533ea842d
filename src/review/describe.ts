// Shows one change. Its words are marked, and stand among the words that they have around them at every place.

import type { Range } from '../language/find-values.js'
import { markLine, quoted, type ShownLine } from '../report/row.js'
import { count, type Style } from '../report/style.js'
import { type Edit, type Shift, sharedLength, type WordEdit } from './edits.js'

const MAX_CONTEXT = 16

/** `edits` have one key. No part of the change is left out, however large it is. */
export function describeEdits(
  edits: readonly Edit[],
  style: Style,
  { carets = !style.colour } = {},
): string[] {
  const first = edits[0] as Edit
  const row = (sign: '-' | '+', shown: ShownLine): string[] => {
    const marked = markLine(shown, style)
    const line = (sign === '-' ? style.removed : style.added)(`${sign} ${marked.line || '(empty line)'}`)
    return carets && marked.carets ? [line, `  ${marked.carets}`] : [line]
  }
  const shift = describeShift(first.shift, first.kind === 'block' ? 'the line above' : 'before')
  const notes = shift ? [style.quiet(`= ${shift}`)] : []
  const noteIfAlike = (removed: readonly string[], added: readonly string[]): void => {
    const [old, fresh] = [removed, added].map((lines) => lines.join('\n')) as [string, string]
    const shown = (text: string): string => markLine({ text }, style).line
    if (old === fresh) return
    if (old.normalize() === fresh.normalize()) notes.push(style.quiet('= they differ only in Unicode form'))
    else if (shown(old) === shown(fresh))
      notes.push(
        style.quiet('= one has an invisible character, where the other has the text that stands for it'),
      )
  }
  if (first.kind === 'block') {
    noteIfAlike(first.removed, first.added)
    const lines = [
      ...first.removed.flatMap((text) => row('-', { text })),
      ...first.added.flatMap((text) => row('+', { text })),
    ]
    return [...lines, ...notes]
  }
  const all = edits.flatMap((edit) => (edit.kind === 'line' ? edit : []))
  if (first.words.length === 0) {
    const lines = new Set(all.map(({ text }) => text))
    const which = lines.size > 1 ? `${count(lines.size, 'different line')}, such as` : 'the line'
    return [`= ${shift}: ${which} ${markLine({ text: first.text }, style).line || '(empty line)'}`]
  }
  const words = first.words.map((_, at) => withSharedContext(all.map((edit) => edit.words[at] as WordEdit)))
  const [removed, added] = [sideOf(words, 'removed'), sideOf(words, 'added')]
  noteIfAlike([removed.text], [added.text])
  return [...(removed.text ? row('-', removed) : []), ...(added.text ? row('+', added) : []), ...notes]
}

/** A whole line, for a change whose lines have little around it in common. */
export function exampleOf(edits: readonly Edit[], style: Style): string[] {
  const [first] = edits
  if (first?.kind !== 'line' || first.words.length === 0) return []
  return edits.some((edit) => edit.kind === 'line' && edit.text !== first.text)
    ? [`as in ${quoted(first.text, style)}`]
    : []
}

function describeShift([removed, added]: Shift, than: string): string | undefined {
  const amount = (indent: string): string => {
    const tabs = indent.replaceAll(' ', '').length
    return [tabs && count(tabs, 'tab'), indent.length - tabs && count(indent.length - tabs, 'space')]
      .filter(Boolean)
      .join(' and ')
  }
  if (removed && amount(removed) === amount(added))
    return `indented by the same tabs and spaces as ${than}, in another order`
  if (removed && added)
    return `indented by ${amount(added)}, where ${than === 'before' ? 'it had' : `${than} has`} ${amount(removed)}`
  return removed || added
    ? `indented by ${amount(removed || added)} ${added ? 'more' : 'less'} than ${than}`
    : undefined
}

function withSharedContext(places: readonly WordEdit[]): WordEdit {
  const first = places[0] as WordEdit
  const shared = (side: (edit: WordEdit) => readonly string[]): string[] => {
    const tokens = side(first)
    const length = places.reduce(
      (most, edit) => Math.min(most, sharedLength(tokens, side(edit))),
      MAX_CONTEXT,
    )
    return tokens.slice(0, length)
  }
  const left = shared((edit) => edit.left.slice(-MAX_CONTEXT).reverse()).reverse()
  const right = shared((edit) => edit.right)
  // The whole of what lies between two edits is kept as one list, which `sideOf` then writes once.
  const whole = (part: string[], all: readonly string[]): readonly string[] =>
    part.length === all.length ? all : part
  return { ...first, left: whole(left, first.left), right: whole(right, first.right) }
}

function sideOf(words: readonly WordEdit[], side: 'removed' | 'added'): ShownLine {
  let text = ''
  const changes: Range[] = []
  words.forEach((edit, at) => {
    const left = edit.left.join('').trimStart()
    if (edit.left !== words[at - 1]?.right) text += `${at > 0 ? ' … ' : ''}${left}`
    if (edit[side]) changes.push({ start: text.length, end: text.length + edit[side].length })
    text += edit[side] + edit.right.join('')
  })
  // A space at the end of the context is no trailing space, and must not be shown as one.
  return { text: text.slice(0, Math.max(text.trimEnd().length, changes.at(-1)?.end ?? 0)), changes }
}
