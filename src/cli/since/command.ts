// `changes --since`: the goldens and snapshots that differ between a commit and the working tree. Nothing is run.

import { resolve } from 'node:path'
import fs from 'fs-extra'
import { pairLines, type TokenLine, tokensOf } from '../../review/lines.js'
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

/** Texts with the same `key`, such as the literals of one test, are paired in order or, if some came or went, by likeness. */
function compareTexts(was: readonly StoredText[], is: readonly StoredText[], found: Differences): void {
  const [old, fresh] = [new Map<string, StoredText[]>(), new Map<string, StoredText[]>()]
  for (const text of was) append(old, text.key, text)
  for (const text of is) append(fresh, text.key, text)
  for (const key of new Set([...fresh.keys(), ...old.keys()])) {
    const [before, after] = [old.get(key) ?? [], fresh.get(key) ?? []]
    const tokens = (texts: readonly StoredText[]): TokenLine[] =>
      texts.map(({ content }) => tokensOf(String(content)))
    const pairs =
      before.length === after.length
        ? before.map((_, at) => [at, at] as const)
        : pairLines(tokens(before), tokens(after))
    const partners = new Map(pairs.map(([one, other]) => [after[other], before[one]]))
    for (const text of after) {
      const { address, name: golden, content } = text
      const partner = partners.get(text)
      if (!partner) found.added.push(golden)
      else if (!isSame(partner.content, content))
        found.changed.push({ golden, change: { address, before: partner.content, after: content } })
    }
    const paired = new Set(partners.values())
    found.removed.push(...before.filter((text) => !paired.has(text)).map((text) => text.name))
  }
}
