// Where a test's goldens are.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { show } from '../check/options.js'
import { GoldenError, messageOf } from '../errors.js'
import { isInside, portableRelative } from '../store/files.js'
import { DEFAULT_DIR, directoryOf, goldenName, otherStem, stemsOf, type Titled } from '../store/names.js'
import type { Owner } from '../store/owners.js'
import type { ExpectationOptions, FileNameInfo } from './options.js'
import type { Test } from './running-test.js'
import { rootDir } from './settings.js'

export interface Location extends Owner {
  readonly path: string
  /** The path from the root, as messages give it. */
  readonly file: string
  /** Where the golden was if its test has gained or lost a colliding sibling. */
  formerPath(): string | undefined
}

const stemsByFile = new WeakMap<object, Map<Titled, string>>()

export function locate(
  task: Test,
  name: string,
  suffix: string | undefined,
  options: ExpectationOptions,
): Location {
  const root = rootDir()
  const stems = stemsByFile.get(task.file) ?? stemsOf(task.file.tasks)
  stemsByFile.set(task.file, stems)
  const stem = stems.get(task) as string
  const testFile = portableRelative(root, task.file.filepath)
  const directory = resolve(root, options.dir ?? DEFAULT_DIR)
  const nameFor = (someStem: string): string =>
    `${directoryOf(testFile)}/${goldenName(someStem, suffix, name)}`

  const { fileName } = options
  const info = {
    testFile,
    suites: suitesOf(task),
    title: task.name,
    name,
    suffix,
    defaultName: nameFor(stem),
  }
  const path = onDisk(directory, fileName ? customName(fileName, info, directory) : info.defaultName)
  const formerPath = (): string | undefined => {
    const other = otherStem(stem, task.name)
    return fileName || [...stems.values()].includes(other) ? undefined : onDisk(directory, nameFor(other))
  }
  return { path, file: portableRelative(root, path), testFile, stem, suffix, formerPath }
}

export function suitesOf(task: Test): string[] {
  const titles: string[] = []
  for (let suite = task.suite; suite && suite !== task.file; suite = suite.suite) titles.unshift(suite.name)
  return titles
}

/** Some tools decompose accented letters in file names when they copy or unpack them. */
function onDisk(directory: string, name: string): string {
  const [path, decomposed] = [name, name.normalize('NFD')].map((form) => resolve(directory, form)) as [
    string,
    string,
  ]
  return path !== decomposed && !existsSync(path) && existsSync(decomposed) ? decomposed : path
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
    `The fileName option returned ${show(name)}, which ${fault}. It must return a path inside ` +
      `${portableRelative(rootDir(), directory)}; the dir option moves that.`,
  )
}
