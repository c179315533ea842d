// Where a test's goldens are.

import { basename, dirname, resolve } from 'node:path'
import { isInside, portableRelative } from '../../store/files.js'
import { fileStore, type GoldenStore } from '../../store/golden-store.js'
import {
  DEFAULT_DIR,
  directoryOf,
  goldenName,
  isTestFileName,
  stemsOf,
  type Titled,
} from '../../store/names.js'
import type { Owner } from '../../store/owners.js'
import { type Candidate, likeliestFirst, type Ownerless, ownerlessGoldens } from '../../store/renames.js'
import { announceWrite } from '../../store/state-directory.js'
import { GoldenError, messageOf } from '../../support/errors.js'
import { existsSync } from '../../support/real-fs.js'
import { describeValue } from '../../support/user-values.js'
import { isWatchMode, rootDir, snapshotPath } from '../internals/worker-state.js'
import type { ExpectationOptions, FileNameInfo } from '../options.js'
import type { Test } from './attempt.js'
import type { InlineSite } from './inline/site.js'
import { hasPlugin } from './project.js'

export interface Location extends Owner {
  readonly store: GoldenStore
  /** Set for an inline golden, whose `path` is that of its source. */
  readonly site?: InlineSite
  readonly path: string
  /** The path from the root, as messages give it. */
  readonly file: string
  /**
   * The goldens of the same kind that no test has a name for. One may be this test's, from before a rename.
   */
  formerGoldens(): Candidate[]
}

interface Known {
  readonly testFile: string
  readonly stems: Map<Titled, string>
  ownerless?: Ownerless[]
}

const files = new WeakMap<object, Known>()

function knownOf({ file }: Test): Known {
  const known = files.get(file) ?? {
    testFile: portableRelative(rootDir(), file.filepath),
    stems: stemsOf(file.tasks),
  }
  files.set(file, known)
  return known
}

export function ownerOf(task: Test): Owner {
  const { testFile, stems } = knownOf(task)
  return { testFile, stem: stems.get(task) as string }
}

export function locate(
  task: Test,
  name: string,
  suffix: string | undefined,
  options: ExpectationOptions,
): Location {
  const root = rootDir()
  const known = knownOf(task)
  const { testFile, stems } = known
  const stem = stems.get(task) as string
  const { fileName, dir = DEFAULT_DIR } = options
  const defaultName = `${directoryOf(testFile)}/${goldenName(stem, suffix, name)}`

  const info = {
    testFile,
    suites: suitesOf(task),
    title: task.name,
    name,
    suffix,
    defaultName,
  }
  const inside = onDisk(
    root,
    dir,
    fileName ? customName(fileName, info, resolve(root, dir)) : info.defaultName,
  )
  const path = resolve(root, dir, inside)
  const file = fileName || dir !== DEFAULT_DIR ? portableRelative(root, path) : `${dir}/${inside}`
  if (path.endsWith('.snap')) refuseSnapshotFile(path, file)
  const formerGoldens = (): Candidate[] => {
    known.ownerless ??= ownerlessGoldens(root, resolve(root, dir), testFile, new Set(stems.values()))
    return fileName ? [] : likeliestFirst(known.ownerless, { stem, suffix, name })
  }
  return { store: watched(fileStore(path, file), path), path, file, testFile, stem, suffix, formerGoldens }
}

/** In watch mode, our own write must not cause another run. */
function watched(store: GoldenStore, path: string): GoldenStore {
  const write: GoldenStore['write'] = (content) => {
    if (isWatchMode() && hasPlugin()) announceWrite(rootDir(), path, content)
    store.write(content)
  }
  return { ...store, write }
}

/** Vitest deletes a test file's snapshot file when it holds no snapshot. */
function refuseSnapshotFile(path: string, file: string): void {
  const beside = resolve(path, '../..', basename(path, '.snap'))
  const taken =
    path === resolve(snapshotPath()) ||
    (basename(dirname(path)) === '__snapshots__' && isTestFileName(beside) && existsSync(beside))
  if (!taken) return
  throw new GoldenError(
    "Vitest keeps a test file's own snapshots under this name, and would delete the golden. Have fileName end in something other than .snap.",
    { file },
  )
}

export function suitesOf(task: Test): string[] {
  const titles: string[] = []
  for (let suite = task.suite; suite && suite !== task.file; suite = suite.suite) titles.unshift(suite.name)
  return titles
}

/** Some tools decompose accented letters in file names when they copy or unpack them. */
function onDisk(root: string, dir: string, name: string): string {
  const decomposed = name.normalize('NFD')
  const exists = (form: string): boolean => existsSync(resolve(root, dir, form))
  return decomposed !== name && !exists(name) && exists(decomposed) ? decomposed : name
}

function customName(fileName: (info: FileNameInfo) => string, info: FileNameInfo, directory: string): string {
  let name: unknown
  try {
    name = fileName(info)
  } catch (cause) {
    throw new GoldenError(`The fileName option threw: ${messageOf(cause)}`, undefined, { cause })
  }
  if (typeof name === 'string' && isInside(directory, resolve(directory, name))) return name
  const fault = typeof name === 'string' ? 'is outside the golden directory' : 'is not a string'
  throw new GoldenError(
    `The fileName option returned ${describeValue(name)}, which ${fault}. It must return a path inside ` +
      `${portableRelative(rootDir(), directory)}; the dir option moves that.`,
  )
}
