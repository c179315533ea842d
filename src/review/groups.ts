// Groups the edits of many results by their key. To a user, each such group is one change.

import { createStyle } from '../report/style.js'
import { GoldenError } from '../support/errors.js'
import { append, getOrCreate } from '../support/multimap.js'
import { once } from '../support/once.js'
import { digestOf } from '../support/real-node.js'
import { describeValue } from '../support/user-values.js'
import { describeEdits } from './describe.js'
import { type Edit, editsOf } from './edits.js'

/** One result. A new or a binary one has a `label`, and is a change of its own. */
export interface Sides {
  readonly before: readonly string[]
  readonly after: readonly string[]
  readonly label?: string | undefined
}

export interface Group {
  readonly key: string
  /** The id is the start of this. */
  readonly digest: string
  readonly id: string
  /** The indexes of the results that have it. */
  readonly members: readonly number[]
  /** One for each place that it is at. */
  readonly edits: readonly Edit[]
}

export const ID_LENGTH = 6

export function editsIn({ before, after, label }: Sides): Edit[] {
  if (label === undefined) return editsOf(before, after)
  const key = [label, ...after].join('\n')
  return [{ kind: 'block', key, from: 0, to: 0, shift: ['', ''], removed: before, added: after }]
}

/** The rarest first. */
export function groupsOf<Result>(
  results: readonly Result[],
  sidesOf: (result: Result, index: number) => Sides,
): Group[] {
  const found = new Map<string, { edits: Edit[]; members: number[] }>()
  results.forEach((result, index) => {
    for (const edit of editsIn(sidesOf(result, index))) {
      const { edits, members } = getOrCreate(found, edit.key, () => ({ edits: [], members: [] }))
      edits.push(edit)
      if (members.at(-1) !== index) members.push(index)
    }
  })
  const groups = [...found].map(([key, { edits, members }]) => ({
    key,
    digest: digestOf(key),
    members,
    edits,
  }))
  const starts = new Map<string, string[]>()
  for (const { digest } of groups) append(starts, digest.slice(0, ID_LENGTH), digest)
  const idOf = (digest: string): string =>
    digest.slice(0, starts.get(digest.slice(0, ID_LENGTH))?.length === 1 ? ID_LENGTH : 2 * ID_LENGTH)
  return groups
    .map((group) => ({ ...group, id: idOf(group.digest) }))
    .sort((a, b) => a.members.length - b.members.length)
}

const plainStyle = once(() => createStyle({ color: false, ascii: false }))

export function plainTextOf({ edits }: Group): string {
  return describeEdits(edits, plainStyle(), { carets: false }).join('\n')
}

/** One distinct change among many pairs of texts. */
export interface ChangeGroup {
  /** Short, and the same wherever that change is found. */
  readonly id: string
  /** What went and what came, with invisible characters spelt out. */
  readonly text: string
  /** The indexes of the pairs that have it. */
  readonly members: number[]
}

/**
 * The distinct changes in pairs of texts, the rarest first. A pair without `before` is new, and a change of its own.
 * @example groupChanges([{ before: 'a = 1', after: 'a = 2' }])[0].text // '- a = 1\n+ a = 2'
 */
export function groupChanges(
  pairs: readonly { readonly before?: string | undefined; readonly after: string }[],
): ChangeGroup[] {
  const refuse = (what: string, value: unknown): never => {
    throw new GoldenError(
      `groupChanges() takes a list of { before, after } texts, but ${what} is ${describeValue(value)}.`,
    )
  }
  if (!Array.isArray(pairs)) refuse('its argument', pairs)
  const groups = groupsOf(pairs, (pair, index): Sides => {
    const { before, after } = pair ?? {}
    if (typeof after !== 'string' || typeof (before ?? '') !== 'string') refuse(`pair ${index}`, pair)
    return {
      before: before?.split('\n') ?? [],
      after: after.split('\n'),
      label: typeof before === 'string' ? undefined : `new ${index}`,
    }
  })
  return groups.map((group) => ({
    id: group.id,
    text: plainTextOf(group),
    members: [...group.members],
  }))
}
