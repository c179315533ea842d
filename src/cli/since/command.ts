// `changes --since`: the goldens and snapshots that differ between a commit and the working tree. Nothing is run.

import { resolve } from 'node:path'
import fs from 'fs-extra'
import { commonWords } from '../../engine/align/word-diff.js'
import { type Change, isSame, textOf } from '../../store/change.js'
import { isText, withLineEndsOf } from '../../store/decode.js'
import { isInside, readIfExists } from '../../store/files.js'
import { GoldenError, orRefusal } from '../../support/errors.js'
import { append } from '../../support/multimap.js'
import { safeLine } from '../../support/safe-text.js'
import { changedFiles, filesAt, resolveCommit } from './git.js'
import { mayHoldTexts, type StoredText, textsIn, wholeFile } from './stored-texts.js'

export interface Differences {
  readonly changed: { readonly golden: string; readonly change: Change }[]
  readonly added: string[]
  readonly removed: string[]
  readonly warnings: string[]
}

export function changesSince(name: string, paths: readonly string[]): Differences {
  const commit = resolveCommit(name)
  const all = changedFiles(commit)
  const isBelow = (path: string, file: string): boolean =>
    resolve(path) === resolve(file) || isInside(resolve(path), resolve(file))
  const unknown = paths.find(
    (path) => !fs.pathExistsSync(path) && !all.some(({ from }) => from && isBelow(path, from)),
  )
  if (unknown !== undefined)
    throw new GoldenError('there is no such file or directory. Check its path.', { file: safeLine(unknown) })
  const files = all.filter(({ from, to = from as string }) =>
    paths.length > 0 ? paths.some((path) => isBelow(path, to)) : mayHoldTexts(to),
  )
  const old = filesAt(
    commit,
    files.flatMap(({ from }) => from ?? []),
  )

  const found: Differences = { changed: [], added: [], removed: [], warnings: [] }
  for (const { from, to } of files) {
    // A link is compared where it leads.
    if (to && !fs.lstatSync(to, { throwIfNoEntry: false })?.isFile()) continue
    const file = to ?? (from as string)
    const after = to === undefined ? undefined : readIfExists(to, to)
    const committed = from === undefined ? undefined : old.get(from)
    // git may hold LF for a file that it checks out with CRLF.
    const before =
      committed && isText(committed) ? Buffer.from(withLineEndsOf(after, textOf(committed))) : committed
    const sides = orRefusal(() => [before, after].map((bytes) => (bytes ? textsIn(file, bytes) : [])))
    if (sides instanceof GoldenError)
      found.warnings.push(`${safeLine(sides.message, 1000)} The file is compared as a whole.`)
    const [was = [], is = []] =
      sides instanceof GoldenError
        ? [before, after].map((bytes) => (bytes ? [wholeFile(file, bytes)] : []))
        : sides
    compareTexts(was, is, found)
  }
  return found
}

/** Texts with the same `key`, such as the literals of one test, are paired in order around those that are equal. */
function compareTexts(was: readonly StoredText[], is: readonly StoredText[], found: Differences): void {
  const [old, fresh] = [new Map<string, StoredText[]>(), new Map<string, StoredText[]>()]
  for (const text of was) append(old, text.key, text)
  for (const text of is) append(fresh, text.key, text)
  for (const key of new Set([...fresh.keys(), ...old.keys()])) {
    const [before, after] = [old.get(key) ?? [], fresh.get(key) ?? []]
    const kept =
      before.length === after.length
        ? []
        : [
            ...commonWords(
              before.map(({ content }) => String(content)),
              after.map(({ content }) => String(content)),
            ),
          ]
    const gone = before.filter((_, at) => (kept[at] ?? -1) < 0)
    const come = after.filter((_, at) => !kept.includes(at))
    come.forEach(({ address, name: golden, content }, at) => {
      const partner = gone[at]
      if (!partner) found.added.push(golden)
      else if (!isSame(partner.content, content))
        found.changed.push({ golden, change: { address, before: partner.content, after: content } })
    })
    found.removed.push(...gone.slice(come.length).map((text) => text.name))
  }
}
