// What becomes of a test file's proposals when it ends.
import { resolve } from 'node:path'
import type { RunnerTestFile } from 'vitest'
import { baseOf, openFor, placeOf, type Target } from '../../../store/batch.js'
import { cannotRecord } from '../../../store/inline/find-literal.js'
import { Journal, type Need } from '../../../store/inline/journal.js'
import type { SourceFile } from '../../../store/inline/source-file.js'
import { blockPending } from '../../../store/pending.js'
import { firstLine, GoldenError, orRefusal, withoutFrames } from '../../../support/errors.js'
import { append } from '../../../support/multimap.js'
import { hasExports } from '../../internals/module-sources.js'
import {
  failAfterwards,
  failFile,
  hostProcess,
  isWatchMode,
  rootDir,
  updateMode,
} from '../../internals/worker-state.js'
import { fileRunName, noteWishes, type Wish } from '../../messages.js'
import { pluginWritesInline } from '../project.js'
import { undoWrites } from '../writes.js'
import { ECHO, rerunOf } from './echo.js'
import type { InlineSite } from './site.js'

const IMPORTED =
  'this call is in another test file, which cannot object to the change. Add the plugin, or move what they share to a module of its own'
const NOT_KEPT =
  'Node has loaded this file by itself, so others that use it cannot object to the change. Add the plugin to every project'

/** The plugin hears all projects and test files, and then writes. Without it, what this returns does. */
export function settle(file: RunnerTestFile, sites: readonly InlineSite[]): (() => void) | undefined {
  for (const site of sites) {
    const refusal = !site.proposal && site.pending && site.refusalOf(site.pending)
    if (refusal) {
      blockPending(rootDir(), site.name, firstLine(refusal))
      site.pending = undefined
    }
  }
  if (!pluginWritesInline()) return throughJournals(file, sites)
  const sources = new Map<string, SourceFile>()
  for (const site of sites) refuse(file, site, whyUnwritable(site, sources))
  noteWishes(file.meta, sites.flatMap(wishOf))
  return undefined
}

function throughJournals(file: RunnerTestFile, sites: readonly InlineSite[]): (() => void) | undefined {
  const watching = isWatchMode()
  if (!watching && updateMode() !== 'all' && sites.every(({ proposal }) => !proposal)) return undefined
  const name = fileRunName(file.projectName, file.filepath)
  const user = { name, testFile: resolve(file.filepath), host: hostProcess(), watching }
  const rerun = watching ? rerunOf(user, file) : undefined
  const echo = rerun?.isEcho ? ECHO : undefined
  const sources = new Map<string, SourceFile>()
  const bySource = new Map<string, InlineSite[]>()
  for (const site of sites) append(bySource, site.path, site)

  const ends = [...bySource].map(([source, own]) => {
    const journal = new Journal(source, user)
    const isOwn = source === user.testFile
    const isShared = Boolean(file.projectName) || !isOwn || hasExports(source)
    const barred = whyUnheard(source, isOwn, own) ?? echo
    const needs = own.flatMap((site) => needOf(site, isShared))
    const entered = orRefusal(() => journal.enter(needs))
    const refused = new Map<Need, GoldenError>()
    for (const need of needs) {
      const refusal =
        entered instanceof GoldenError
          ? need.site.proposal && entered
          : (entered.get(need) ?? whyUnwritable(need.site, sources, barred))
      if (refusal) refused.set(need, refusal)
      refuse(file, need.site, refusal)
    }
    return () => (entered instanceof GoldenError ? [] : orRefusal(() => journal.settle(needs, refused)))
  })
  rerun?.end(sites.some(({ proposal }) => proposal))
  return () => {
    for (const message of new Set(ends.flatMap((end) => end()).map((error) => error.message)))
      failFile(file, new GoldenError(message))
  }
}

/** Why another user of this source could not object to what is proposed for it. */
function whyUnheard(source: string, isOwn: boolean, sites: readonly InlineSite[]): string | undefined {
  if (sites.every(({ proposal }) => !proposal)) return undefined
  if (!isOwn && /\.(?:test|spec)\.\w+$/.test(source) && !hasExports(source)) return IMPORTED
  return sites.every((site) => site.keepsSource) ? undefined : NOT_KEPT
}

/** To say that a golden should stay takes the parser, so that is done only where another may write it. */
function needOf(site: InlineSite, isShared: boolean): (Need & { site: InlineSite }) | never[] {
  const stays = isShared && (updateMode() === 'all' || !site.fails)
  const literal = site.proposal || stays ? site.address : undefined
  return literal ? { ...targetOf(site), literal, content: site.proposal?.toString(), site } : []
}

function wishOf(site: InlineSite): Wish | never[] {
  const content = site.proposal ?? site.pending
  return content
    ? { ...targetOf(site), content: content.toString(), recorded: content === site.proposal }
    : []
}

function targetOf(site: InlineSite): Target {
  return { root: rootDir(), golden: site.name, literal: site.address, base: baseOf(site.original) }
}

/** Asked while the tests can still be failed. Writing asks again. `barred` is a reason to write nothing. */
function whyUnwritable(
  site: InlineSite,
  sources: Map<string, SourceFile>,
  barred?: string,
): GoldenError | undefined {
  if (!site.proposal) return undefined
  const write = { ...targetOf(site), content: site.proposal }
  const opened = orRefusal(() => openFor(write, sources))
  if (opened instanceof GoldenError) return opened
  return barred && !opened.isDone ? cannotRecord(barred, placeOf(write)) : undefined
}

/** Fails the tests that rely on a golden which will not be. Vitest has yet to count what they recorded. */
function refuse(file: RunnerTestFile, site: InlineSite, refusal: GoldenError | undefined): void {
  if (!refusal) return
  for (const task of site.tasks.reverse()) undoWrites(task, site.name)
  const failed = site.tasks.filter((task) => failAfterwards(task, withoutFrames(refusal)))
  if (failed.length === 0) failFile(file, refusal)
}
