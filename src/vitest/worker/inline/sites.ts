// The inline goldens of one test file, found as its tests call them.

import type { RunnerTestFile } from 'vitest'
import { portableRelative } from '../../../store/files.js'
import { inlineName, parseInlineName } from '../../../store/inline/find-literal.js'
import { clearPending, pendingIn, type StoredPending } from '../../../store/pending.js'
import { GoldenError, orRefusal } from '../../../support/errors.js'
import { append } from '../../../support/multimap.js'
import { unicodeEscape } from '../../../support/safe-text.js'
import { describeValue } from '../../../support/user-values.js'
import type { CallSite } from '../../internals/source-maps.js'
import { rootDir } from '../../internals/worker-state.js'
import { atFileEnd, type Test } from '../attempt.js'
import { type Location, ownerOf } from '../locate-golden.js'
import { learning, shownPath } from '../project.js'
import { settle } from './settle.js'
import { InlineSite, type TracedCall } from './site.js'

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
): TracedCall {
  if (golden !== undefined && typeof golden !== 'string')
    throw new GoldenError(`${method}() takes the golden as a literal, but got ${describeValue(golden)}.`)
  const unfit = /[\0\p{Surrogate}]/u.exec(golden ?? '')?.[0]
  if (unfit)
    throw new GoldenError(
      `the golden holds ${unicodeEscape(unfit)}, which is no text. To match it, write << "\\${unicodeEscape(unfit)}" >>, with one backslash under String.raw.`,
      site && { file: shownPath(portableRelative(rootDir(), site.path)), line: site.line },
    )
  if (!site)
    throw new GoldenError(
      `${method}() cannot tell where it was called. Call it from a test's own code, or use a golden file.`,
    )
  const file = relativePaths.get(site.path) ?? portableRelative(rootDir(), site.path)
  relativePaths.set(site.path, file)
  return { file, line: site.line, column: site.column, method, hasOptions, golden, original: site.original }
}

/** `inFile` is where the golden was before it moved into the test. A first recording keeps its hand edits. */
export function locateInline(task: Test, call: TracedCall, inFile?: () => Location): Location {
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
    path: site.path,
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
