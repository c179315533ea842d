// The two texts of a change, as the lines that a reviewer is shown.

import { count } from '../report/style.js'
import { bytesOf, type Change, type Content, isSnapshot, nameOf } from '../store/change.js'
import { decodeGolden, isText } from '../store/decode.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { digestOf } from '../support/real-node.js'
import type { Edit } from './edits.js'
import type { Sides } from './groups.js'

export function isBinary({ address, after = '' }: Change): boolean {
  return !isSnapshot(address) && !isText(bytesOf(after))
}

export function sidesOf(change: Change): Sides {
  const { address, before, after = '' } = change
  const label = nameOf(address)
  const [old, fresh] = [before ?? '', after].map((content) =>
    isSnapshot(address) ? bytesOf(content).toString() : orRefusal(() => decodeGolden(content, label)),
  )
  if (isBinary(change) || old instanceof GoldenError) {
    const added = typeof fresh === 'string' && !isBinary(change) ? fresh.split('\n') : [describeBytes(after)]
    return { before: before === undefined ? [] : [describeBytes(before)], after: added, label }
  }
  const texts = before === undefined ? [fresh as string] : [old as string, fresh as string]
  // What both sides have is no change: CRLF at the end of every line, and a final line end.
  const isCrlf = texts.every((text) => !/(?<!\r)\n/.test(text))
  const isEnded = texts.every((text) => text.endsWith('\n') || (text === '' && !isSnapshot(address)))
  const lines = texts.map((text) => text.split(isCrlf ? '\r\n' : '\n').slice(0, isEnded ? -1 : undefined))
  const [first = [], second] = lines
  return second
    ? { before: first, after: second, label: old === fresh ? label : undefined }
    : { before: [], after: first, label }
}

function describeBytes(content: Content): string {
  return `(${count(bytesOf(content).length, 'byte')}, sha256 ${digestOf(content).slice(0, 32)})`
}

/** A line of the old text, with its number there. One that an edit has put in has none. */
export interface OldLine {
  readonly text: string
  readonly line: number | undefined
}

/** The old lines with some edits made already, so that a diff shows only the others. */
export function withEdits({ before, after }: Sides, edits: readonly Edit[]): OldLine[] {
  const old = before.map((text, at): OldLine => ({ text, line: at + 1 }))
  let next = 0
  const pieces = edits.flatMap((edit) => {
    const [gone, come] = edit.kind === 'line' ? [1, 1] : [edit.removed.length, edit.added.length]
    const kept = old.slice(next, edit.from)
    next = edit.from + gone
    const line = edit.kind === 'line' ? edit.from + 1 : undefined
    return [kept, after.slice(edit.to, edit.to + come).map((text) => ({ text, line }))]
  })
  return [...pieces, old.slice(next)].flat()
}
