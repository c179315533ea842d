// The inline goldens of one test file, found as its tests call them.

import type { RunnerTestFile } from 'vitest'
import { portableRelative } from '../../../../store/files.js'
import { inlineName, parseInlineName } from '../../../../store/inline/find-literal.js'
import { clearPending, pendingFilesIn, readEntry } from '../../../../store/pending.js'
import { GoldenError } from '../../../../support/errors.js'
import { append } from '../../../../support/multimap.js'
import { unicodeEscape } from '../../../../support/safe-text.js'
import { describeValue } from '../../../../support/user-values.js'
import type { CallSite } from '../../../internals/source-maps.js'
import { rootDir } from '../../../internals/worker-state.js'
import { atFileEnd, type Test } from '../../attempt.js'
import { learning, shownPath } from '../../project.js'
import { undoWrites } from '../../writes.js'
import { type GoldenLocation, ownerOf } from '../location.js'
import { endFile } from './file-end.js'
import { InlineGolden, type TracedCall } from './inline-golden.js'

interface InTestFile {
  /** By name. A call in a wrapper has one for each text that is passed to it. */
  readonly goldens: Map<string, InlineGolden[]>
  /** The pending results of earlier runs, by their test's stem, as their names go stale when lines move. */
  readonly earlierResults: Map<string, string[]>
}

const files = new WeakMap<RunnerTestFile, InTestFile>()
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
export function locateInline(task: Test, call: TracedCall, inFile?: () => GoldenLocation): GoldenLocation {
  const owner = ownerOf(task)
  const { goldens, earlierResults } = files.get(task.file) ?? startFile(task.file, owner.testFile)
  for (const name of earlierResults.get(owner.stem) ?? [])
    if (!goldens.has(name)) clearPending(rootDir(), name)
  earlierResults.delete(owner.stem)

  const name = inlineName(call)
  const atCall = goldens.get(name) ?? []
  const golden = atCall.find((known) => known.call.golden === call.golden) ?? new InlineGolden(call)
  if (!atCall.includes(golden)) goldens.set(name, [...atCall, golden])
  return {
    ...owner,
    name,
    path: golden.path,
    store: golden,
    isShared: true,
    claim: (use) => (passed) => golden.remember(task, use, passed),
    formerGoldens: () => (inFile ? [{ path: inFile().path, sameTitle: true }] : []),
    refusalOf(content): GoldenError | undefined {
      const refusal = golden.refusalOf(content, task)
      if (refusal) {
        // The test that asks is failed by its own check.
        undoWrites(task, name)
        golden.withdraw(refusal)
      }
      return refusal
    },
    literal: () => golden.literal,
    notePending(content): void {
      golden.pending = content === undefined ? undefined : Buffer.from(content)
    },
  }
}

function startFile(file: RunnerTestFile, testFile: string): InTestFile {
  const made: InTestFile = { goldens: new Map(), earlierResults: new Map() }
  for (const pending of learning() ? [] : pendingFilesIn(rootDir()).map(readEntry)) {
    if (pending?.testFile === testFile && parseInlineName(pending.golden))
      append(made.earlierResults, pending.stem, pending.golden)
  }
  files.set(file, made)
  atFileEnd.set(file, () => endFile(file, [...made.goldens.values()].flat()))
  return made
}
