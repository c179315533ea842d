import { isAbsolute, join, relative, resolve, sep } from 'node:path'
import { GoldenError, messageOf, orUndefined } from '../support/errors.js'
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from '../support/real-fs.js'

export const DEFAULT_MAX_BYTES = 128 * 1024 * 1024
export const FILE_CHANGED = 'the file has changed since the test ran. Run the test again'
export const NOT_UTF8 = 'the file is not UTF-8, and rewriting it would change other bytes. Save it as UTF-8'

/** Escapes make a golden larger than its output, so it may be larger than the option `maxBytes`. */
export function maxGoldenBytes(maxBytes: number): number {
  return 2 * maxBytes + 4096
}

/** The file's bytes, or undefined if there is no such file. `file` is how errors name it. */
export function readIfExists(
  path: string,
  file: string,
  maxBytes: number = Number.POSITIVE_INFINITY,
): Buffer | undefined {
  try {
    checkSize(statSync(path).size, maxBytes, file)
    return readFileSync(path)
  } catch (error) {
    if (error instanceof GoldenError) throw error
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    const wayOut = 'Check that the path is a readable file, and that what leads to it is directories.'
    throw new GoldenError(`cannot read the file (${messageOf(error)}). ${wayOut}`, { file }, { cause: error })
  }
}

export function checkSize(bytes: number, maxBytes: number, file: string): void {
  if (bytes <= maxBytes) return
  throw new GoldenError(
    `it has more than maxBytes (${maxBytes} bytes). Check less of it, or raise maxBytes.`,
    { file },
  )
}

export function resolvePath(path: string): string | undefined {
  return orUndefined(() => realpathSync(path))
}

/** The relative path from `from` to `to`, with forward slashes. */
export function portableRelative(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, '/')
}

export function isInside(directory: string, path: string): boolean {
  const way = portableRelative(directory, path)
  return way !== '' && way !== '..' && !way.startsWith('../') && !isAbsolute(way)
}

/** Links are neither followed nor listed, and nor are the directories that `skips` names. */
export function* filesBelow(directory: string, skips?: (path: string) => boolean): Generator<string> {
  if (!existsSync(directory) || !statSync(directory).isDirectory()) return
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const path = join(directory, entry.name)
    if (entry.isFile()) yield path
    else if (entry.isDirectory() && !/^(?:node_modules|\.git)$/.test(entry.name) && !skips?.(path))
      yield* filesBelow(path, skips)
  }
}

export function mentions(path: string, word: string): boolean {
  return readIfExists(path, path)?.includes(word) === true
}

/** A path from the working directory, as the CLI and the reporter show it. */
export function fromHere(...parts: string[]): string {
  return portableRelative(process.cwd(), resolve(...parts))
}
