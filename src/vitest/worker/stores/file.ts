// A golden in a file of its own, named after its test. A recording is written at once.

import { basename, dirname, extname, resolve } from 'node:path'
import { isInside, portableRelative } from '../../../store/files.js'
import { fileStore, type GoldenStore } from '../../../store/golden-store.js'
import { correctCase } from '../../../store/letter-case.js'
import { DEFAULT_DIR, directoryOf, goldenName, isScriptName } from '../../../store/names.js'
import { likeliestFirst, type OwnerlessGolden, ownerlessGoldens } from '../../../store/renames.js'
import { announceWrite } from '../../../store/state-directory.js'
import { GoldenError, messageOf } from '../../../support/errors.js'
import { getOrCreate } from '../../../support/multimap.js'
import { existsSync } from '../../../support/real-fs.js'
import { spawnSync } from '../../../support/real-node.js'
import { describeValue } from '../../../support/user-values.js'
import { isWatchMode, rootDir, snapshotPath, updateMode } from '../../internals/worker-state.js'
import type { ExpectationOptions, FileNameInfo } from '../../options.js'
import type { Attempt, Test } from '../attempt.js'
import { hasPlugin, shownPath } from '../project.js'
import { claimFile } from './file-claims.js'
import { type GoldenLocation, namesIn, ownerOf, suitesOf } from './location.js'

const ownerlessByFile = new WeakMap<object, OwnerlessGolden[]>()

/** `name` is `'out'`, `'err'`, or the one given to `golden(name)`. */
export function locateFile(
  attempt: Attempt,
  name: string,
  suffix: string | undefined,
  { fileName, dir = DEFAULT_DIR }: ExpectationOptions,
): GoldenLocation {
  const { task } = attempt
  const root = rootDir()
  const { testFile, stem } = ownerOf(task)
  const defaultName = `${directoryOf(testFile)}/${goldenName(stem, suffix, name)}`
  const info = { testFile, suites: suitesOf(task), title: task.name, name, suffix, defaultName }
  const inside = onDisk(root, dir, fileName ? customName(fileName, info, resolve(root, dir)) : defaultName)
  const path = resolve(root, dir, inside)
  const file = fileName || dir !== DEFAULT_DIR ? portableRelative(root, path) : `${dir}/${inside}`
  if (path.endsWith('.snap')) refuseSnapshotFile(path, file)
  if (updateMode() === 'all') correctCase(path, resolve(root, dir))

  const location: GoldenLocation = {
    testFile,
    stem,
    suffix,
    name: file,
    path,
    store: watched(fileStore(path, shownPath(file)), path),
    isShared: false,
    claim: (use) => claimFile(attempt, location, use),
    formerGoldens: () => (fileName ? [] : likeliestFirst(ownerlessIn(task, dir), { stem, suffix, name })),
    refusalOf: () => (existsSync(path) ? undefined : refusalOfName(file)),
    warningOfNew: () => (isIgnoredByGit(path) ? IGNORED : undefined),
  }
  return location
}

/** The goldens whose names fit no existing test. The directory is read once for each test file. */
function ownerlessIn({ file }: Test, dir: string): OwnerlessGolden[] {
  const { testFile, stems } = namesIn(file)
  return getOrCreate(ownerlessByFile, file, () =>
    ownerlessGoldens(rootDir(), resolve(rootDir(), dir), testFile, new Set(stems.values())),
  )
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
    (basename(dirname(path)) === '__snapshots__' && isScriptName(beside) && existsSync(beside))
  if (!taken) return
  throw new GoldenError(
    "Vitest keeps a test file's own snapshots under this name, and would delete the golden. Have fileName end in something other than .snap.",
    { file },
  )
}

/** Vitest would collect such a golden, and run what the program printed. The plugin excludes the default directory. */
function refusalOfName(file: string): GoldenError | undefined {
  const looksLikeTest = /(?:\.(?:test|spec|bench)|(?:^|\/)__tests__\/.*)\.[cm]?[jt]sx?$/.test(file)
  if (!looksLikeTest || (hasPlugin() && file.split('/').includes(DEFAULT_DIR))) return undefined
  return new GoldenError(
    `Vitest would take this golden for a test file, and run it. Add .txt to its name, or keep it in ${DEFAULT_DIR} and add the plugin.`,
    { file },
  )
}

const IGNORED = `git ignores this file, so it will be missing in CI. Add the line !**/${DEFAULT_DIR}/** to .gitignore, or its like for your golden directory.`
const ignored = new Map<string, boolean>()

/** Asked once for each directory and extension, which is what ignore rules go by. */
function isIgnoredByGit(path: string): boolean {
  return getOrCreate(ignored, `${dirname(path)}/*${extname(path)}`, () => {
    const git = spawnSync('git', ['check-ignore', '--quiet', '--', path], { cwd: rootDir(), stdio: 'ignore' })
    return git.status === 0
  })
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
