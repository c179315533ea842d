// A golden in a file of its own, named after its test. A recording is applied at once.

import { basename, dirname, extname, resolve } from 'node:path'
import type { FormerGolden } from '../check/former-golden.js'
import { applyOne } from '../store/apply.js'
import type { Content, FileAddress } from '../store/change.js'
import { DEFAULT_MAX_BYTES, isInside, portableRelative, readIfExists } from '../store/files.js'
import { correctCase } from '../store/letter-case.js'
import { DEFAULT_DIR, directoryOf, goldenName, isScriptName, withoutHashes } from '../store/names.js'
import { likeliestFirst, type OwnerlessGolden, ownerlessGoldens } from '../store/renames.js'
import { announceWrite } from '../store/state-directory.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { getOrCreate } from '../support/multimap.js'
import { fileOrigin } from '../support/origin.js'
import { existsSync } from '../support/real-fs.js'
import { spawnSync } from '../support/real-node.js'
import { describeValue } from '../support/user-values.js'
import { claimFile } from './file-claims.js'
import type { GoldenLocation, RunningTest, TestFile } from './request.js'

/** What the `fileName` option is told about a golden. */
export interface FileNameInfo {
  /** The test file's path from the root, with forward slashes. */
  readonly testFile: string
  /** The titles of the suites around the test, outermost first. */
  readonly suites: readonly string[]
  readonly title: string
  /** `'out'`, `'err'`, or the name given to `golden(name)`. */
  readonly name: string
  readonly suffix: string | undefined
  /** The path that the golden would have inside the golden directory. */
  readonly defaultName: string
}

export interface NameOptions {
  /** The golden directory, from the project's root. `__golden__` by default. */
  dir?: string | undefined
  /** The golden's path inside the golden directory. */
  fileName?: ((info: FileNameInfo) => string) | undefined
}

/** `name` is `'out'`, `'err'`, or the one given to `golden(name)`. */
export function locateFile(
  test: RunningTest,
  name: string,
  suffix: string | undefined,
  { fileName, dir = DEFAULT_DIR }: NameOptions,
): GoldenLocation {
  const { testFile, stem, suites, title } = test
  const { root, hasPlugin, isWatched } = test.file
  const defaultName = `${directoryOf(testFile)}/${goldenName(stem, suffix, name)}`
  const info = { testFile, suites, title, name, suffix, defaultName }
  const inside = onDisk(root, dir, fileName ? customName(fileName, info, root, dir) : defaultName)
  const path = resolve(root, dir, inside)
  const file = fileName || dir !== DEFAULT_DIR ? portableRelative(root, path) : `${dir}/${inside}`
  if (path.endsWith('.snap')) refuseSnapshotFile(path, file, test.file)
  if (test.file.update === 'all') correctCase(path, resolve(root, dir))

  const address: FileAddress = { kind: 'golden-file', root, file }
  const shown = test.file.shown(file)
  // In watch mode, our own write must not cause another run.
  const announce = (_: string, content: Content): void => announceWrite(root, path, content)
  return {
    address,
    suffix,
    origin: fileOrigin(shown),
    isShared: false,
    read: (maxBytes) => readIfExists(path, shown, maxBytes),
    put: (change) =>
      applyOne(change, { show: () => shown, beforeSaving: isWatched && hasPlugin ? announce : undefined }),
    claim: claimFile,
    fullAddress: () => address,
    formerGoldens: () => (fileName ? [] : formerFiles(test, dir, info)),
    refusalOf: () => (existsSync(path) ? undefined : refusalOfName(file, hasPlugin)),
    warningOfNew: () => (isIgnoredByGit(root, path) ? IGNORED : undefined),
  }
}

const ownerlessByFile = new WeakMap<TestFile, OwnerlessGolden[]>()

/** The goldens of this name and suffix that fit no existing test. The directory is read once for each test file. */
function formerFiles({ file, stem }: RunningTest, dir: string, wanted: FileNameInfo): FormerGolden[] {
  const ownerless = getOrCreate(ownerlessByFile, file, () =>
    ownerlessGoldens(file.root, resolve(file.root, dir), file.path, file.stems),
  )
  const alike = ownerless.filter(({ name, suffix }) => name === wanted.name && suffix === wanted.suffix)
  return likeliestFirst(alike, (one) => one.stem, stem).map((one) => ({
    origin: fileOrigin(file.shown(portableRelative(file.root, one.path))),
    sameTitle: withoutHashes(one.stem) === withoutHashes(stem),
    read: () => readIfExists(one.path, one.path, DEFAULT_MAX_BYTES),
  }))
}

/** Vitest deletes a test file's snapshot file when it holds no snapshot. */
function refuseSnapshotFile(path: string, file: string, { snapPath }: TestFile): void {
  const beside = resolve(path, '../..', basename(path, '.snap'))
  const taken =
    path === resolve(snapPath) ||
    (basename(dirname(path)) === '__snapshots__' && isScriptName(beside) && existsSync(beside))
  if (!taken) return
  throw new GoldenError(
    "Vitest keeps a test file's own snapshots under this name, and would delete the golden. Have fileName end in something other than .snap.",
    { file },
  )
}

/** Vitest would collect such a golden, and run what the program printed. The plugin excludes the default directory. */
function refusalOfName(file: string, hasPlugin: boolean): GoldenError | undefined {
  const looksLikeTest = /(?:\.(?:test|spec|bench)|(?:^|\/)__tests__\/.*)\.[cm]?[jt]sx?$/.test(file)
  if (!looksLikeTest || (hasPlugin && file.split('/').includes(DEFAULT_DIR))) return undefined
  return new GoldenError(
    `Vitest would take this golden for a test file, and run it. Add .txt to its name, or keep it in ${DEFAULT_DIR} and add the plugin.`,
    { file },
  )
}

const IGNORED = `git ignores this file, so it will be missing in CI. Add the line !**/${DEFAULT_DIR}/** to .gitignore, or its like for your golden directory.`
const ignored = new Map<string, boolean>()

/** Asked once for each directory and extension, which is what ignore rules go by. */
function isIgnoredByGit(root: string, path: string): boolean {
  return getOrCreate(ignored, `${dirname(path)}/*${extname(path)}`, () => {
    const git = spawnSync('git', ['check-ignore', '--quiet', '--', path], { cwd: root, stdio: 'ignore' })
    return git.status === 0
  })
}

/** Some tools decompose accented letters in file names when they copy or unpack them. */
function onDisk(root: string, dir: string, name: string): string {
  const decomposed = name.normalize('NFD')
  const exists = (form: string): boolean => existsSync(resolve(root, dir, form))
  return decomposed !== name && !exists(name) && exists(decomposed) ? decomposed : name
}

function customName(
  fileName: (info: FileNameInfo) => string,
  info: FileNameInfo,
  root: string,
  dir: string,
): string {
  const directory = resolve(root, dir)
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
      `${portableRelative(root, directory)}; the dir option moves that.`,
  )
}
