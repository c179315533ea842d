// What becomes of a test file's proposals when it ends.
import { resolve } from 'node:path'
import type { RunnerTestFile } from 'vitest'
import { baseOf, open, type Target } from '../../../store/batch.js'
import { fromHere, isInside } from '../../../store/files.js'
import { Journal, type Need } from '../../../store/inline/journal.js'
import type { SourceFile } from '../../../store/inline/source-file.js'
import { blockPending } from '../../../store/pending.js'
import { firstLine, GoldenError, orRefusal } from '../../../support/errors.js'
import { append } from '../../../support/multimap.js'
import { startedIn } from '../../../support/real-node.js'
import {
  failAfterwards,
  failFile,
  hostProcess,
  isWatchMode,
  rootDir,
  updateMode,
} from '../../internals/worker-state.js'
import { noteWishes, type Wish } from '../../messages.js'
import { hasPlugin } from '../project.js'
import { undoWrites } from '../writes.js'
import type { InlineSite } from './site.js'

/** The plugin hears all projects and test files, and then writes. Without it, what this returns does. */
export function settle(file: RunnerTestFile, sites: readonly InlineSite[]): (() => void) | undefined {
  const sources = new Map<string, SourceFile>()
  for (const site of sites) {
    const unwritable = site.proposal && orRefusal(() => open(targetOf(site), sources))
    if (unwritable instanceof GoldenError) refuse(file, site, unwritable)
    const refusal = !site.proposal && site.pending && site.refusalOf(site.pending)
    if (refusal) {
      blockPending(rootDir(), site.name, firstLine(refusal))
      site.pending = undefined
    }
  }
  if (!hasPlugin()) return throughJournals(file, sites)
  noteWishes(file.meta, sites.flatMap(wishOf))
  return undefined
}

function targetOf(site: InlineSite): Target {
  return { root: rootDir(), golden: site.name, literal: site.address, base: baseOf(site.original) }
}

function wishOf(site: InlineSite): Wish | never[] {
  const content = site.proposal ?? site.pending
  return content
    ? { ...targetOf(site), content: content.toString(), recorded: content === site.proposal }
    : []
}

/** Fails the tests that rely on a golden which will not be. Vitest has yet to count what they recorded. */
function refuse(file: RunnerTestFile, site: InlineSite, { name, message }: GoldenError): void {
  for (const task of site.tasks.reverse()) {
    undoWrites(task, site.name)
    failAfterwards(task, { name, message, stack: `${name}: ${message}` })
  }
  failFile(file)
}

function throughJournals(file: RunnerTestFile, sites: readonly InlineSite[]): (() => void) | undefined {
  const watching = isWatchMode()
  const bySource = new Map<string, InlineSite[]>()
  // Where another may write, it matters what this one needs as it is. To say so takes the parser.
  const matters = (site: InlineSite): boolean =>
    site.proposal !== undefined ||
    (updateMode() === 'all' && (Boolean(file.projectName) || site.path !== resolve(file.filepath)))
  for (const site of sites) if (watching || matters(site)) append(bySource, site.path, site)
  if (bySource.size === 0) return undefined

  const name = `${file.projectName ? `[${file.projectName}] ` : ''}${fromHere(file.filepath)}`
  const user = { name, host: hostProcess(), watching }
  const ends = [...bySource].map(([source, own]) => {
    // Projects with roots of their own may share a source.
    const journal = new Journal(isInside(startedIn, source) ? startedIn : rootDir(), source, user)
    const needs = own.filter(matters).flatMap((site): (Need & { site: InlineSite }) | never[] => {
      const literal = site.address
      return literal ? { ...targetOf(site), literal, content: site.proposal?.toString(), site } : []
    })
    const refused = orRefusal(() => journal.enter(needs))
    for (const need of needs) {
      const refusal =
        refused instanceof GoldenError ? need.content !== undefined && refused : refused.get(need)
      if (refusal) refuse(file, need.site, refusal)
    }
    return () => (refused instanceof GoldenError ? [] : orRefusal(() => journal.settle(needs, refused)))
  })
  return () => {
    for (const message of new Set(ends.flatMap((end) => end()).map((error) => error.message)))
      failFile(file, new GoldenError(message))
  }
}
