// The inline goldens of one test file: found as its tests call them, and settled when it ends.

import { resolve } from 'node:path'
import type { RunnerTestFile } from 'vitest'
import { baseOf, open, writeAll } from '../../../store/batch.js'
import { portableRelative } from '../../../store/files.js'
import { inlineName, parseInlineName, type RunningCall } from '../../../store/inline/find-literal.js'
import type { SourceFile } from '../../../store/inline/source-file.js'
import { blockPending, clearPending, pendingIn, type StoredPending } from '../../../store/pending.js'
import { firstLine, GoldenError, messageOf, orRefusal } from '../../../support/errors.js'
import { append } from '../../../support/multimap.js'
import { describeValue } from '../../../support/user-values.js'
import type { CallSite } from '../../internals/call-site.js'
import { failFile, rootDir } from '../../internals/worker-state.js'
import { noteWishes, type Wish } from '../../messages.js'
import { atFileEnd, type Test } from '../attempt.js'
import { type Location, ownerOf } from '../locate-golden.js'
import { hasPlugin, learning } from '../project.js'
import { undoWrites } from '../writes.js'
import { InlineSite } from './site.js'

interface FileSites {
  /** A wrapper's one call has a site for each golden. */
  readonly sites: Map<string, InlineSite[]>
  /** The results of earlier runs, by their test's stem. Their names are lost when lines move. */
  readonly leftovers: Map<string, StoredPending[]>
}

const files = new WeakMap<RunnerTestFile, FileSites>()
const relativePaths = new Map<string, string>()

export function runningCall(
  site: CallSite | undefined,
  method: string,
  hasOptions: boolean,
  golden: unknown,
): RunningCall {
  if (golden !== undefined && typeof golden !== 'string')
    throw new GoldenError(`${method}() takes the golden as a literal, but got ${describeValue(golden)}.`)
  if (!site)
    throw new GoldenError(
      `${method}() cannot tell where it was called. Call it from a test's own code, or use a golden file.`,
    )
  const file = relativePaths.get(site.path) ?? portableRelative(rootDir(), site.path)
  relativePaths.set(site.path, file)
  return { file, line: site.line, column: site.column, method, hasOptions, golden }
}

/** `inFile` is where the golden was before it moved into the test. A first recording keeps its hand edits. */
export function locateInline(task: Test, call: RunningCall, inFile?: () => Location): Location {
  const owner = ownerOf(task)
  const { sites, leftovers } = files.get(task.file) ?? startFile(task.file, owner.testFile)
  for (const { golden } of leftovers.get(owner.stem) ?? [])
    if (!sites.has(golden)) clearPending(rootDir(), golden)
  leftovers.delete(owner.stem)

  const file = inlineName(call)
  const all = sites.get(file) ?? []
  const site = all.find((known) => known.call.golden === call.golden) ?? new InlineSite(call)
  if (!all.includes(site)) sites.set(file, [...all, site])
  return {
    ...owner,
    store: site,
    site,
    file,
    path: resolve(rootDir(), call.file),
    formerGoldens: () => (inFile ? [{ path: inFile().path, sameTitle: true }] : []),
  }
}

function startFile(file: RunnerTestFile, testFile: string): FileSites {
  const made: FileSites = { sites: new Map(), leftovers: new Map() }
  const earlier = learning() ? [] : orRefusal(() => pendingIn(rootDir()))
  for (const pending of earlier instanceof GoldenError ? [] : earlier) {
    if (pending.testFile === testFile && parseInlineName(pending.golden))
      append(made.leftovers, pending.stem, pending)
  }
  files.set(file, made)
  atFileEnd(file, () => settle(file, [...made.sites.values()].flat()))
  return made
}

/** The plugin hears all projects and test files, and then writes. Without it, that falls to us. */
function settle(file: RunnerTestFile, sites: readonly InlineSite[]): (() => void) | undefined {
  const root = rootDir()
  const wishes = sites.flatMap((site): (Wish & { site: InlineSite }) | never[] => {
    const content = site.proposal ?? site.pending
    const refusal = !site.proposal && site.pending && site.refusalOf(site.pending)
    if (refusal) blockPending(root, site.name, firstLine(refusal))
    if (!content || refusal) return []
    return {
      site,
      root,
      golden: site.name,
      literal: site.address,
      base: baseOf(site.original),
      content: content.toString(),
      recorded: site.proposal !== undefined,
    }
  })
  if (hasPlugin()) {
    noteWishes(
      file.meta,
      wishes.map(({ site: _, ...wish }) => wish),
    )
    return undefined
  }
  const writes = wishes.filter(({ recorded }) => recorded)
  const sources = new Map<string, SourceFile>()
  // Vitest is about to count them.
  for (const { site } of writes.filter(
    (write) => orRefusal(() => open(write, sources)) instanceof GoldenError,
  )) {
    for (const task of site.tasks) undoWrites(task, site.name)
  }
  return () => {
    for (const message of new Set([...writeAll(writes).values()].map(messageOf)))
      failFile(file, new GoldenError(message))
  }
}
