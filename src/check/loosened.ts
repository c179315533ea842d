// A change with tags in place of the values that it changes, for `accept --loosen`.

import { toGoldenLine, toSnapshotLine } from '../language/snapshot-lines.js'
import { loosen, loosenLines } from '../record/loosen.js'
import { bytesOf, type Change, isSnapshot, textOf } from '../store/change.js'
import { decodeGolden, isText, withLineEndsOf } from '../store/decode.js'

/** Undefined if no value can become a tag. `lines` says how many got one. */
export function loosened(change: Change): { readonly change: Change; readonly lines: number } | undefined {
  const { address, before, after } = change
  if (before === undefined || after === undefined || !isText(bytesOf(after))) return undefined
  const loose = (isSnapshot(address) ? loosenSnapshot : loosen)(
    decodeGolden(before, address.file),
    textOf(after),
  )
  if (loose.loosened.length === 0) return undefined
  const text = isSnapshot(address) ? loose.text : withLineEndsOf(before, loose.text)
  return { change: { ...change, after: text }, lines: loose.loosened.length }
}

function loosenSnapshot(before: string, after: string): ReturnType<typeof loosen> {
  // A name in brackets is written back as it was, so it does not matter whether it is a variable.
  const isVariable = (): boolean => true
  const asGolden = (text: string): string[] => text.split('\n').map((line) => toGoldenLine(line, isVariable))
  const fresh = asGolden(after)
  const { lines, loosened } = loosenLines(asGolden(before), fresh)
  const written = after
    .split('\n')
    .map((line, at) => (lines[at] === fresh[at] ? line : toSnapshotLine(lines[at] as string, isVariable)))
  return { text: written.join('\n'), loosened }
}
