import type { Dirent } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { CHECK_OPTIONS, TEXT, type Validator, type Validators, validate } from '../check/options.js'
import { contentOf, describeBytes, fileHeader } from '../language/transcript.js'
import { compareCodeUnits } from '../normalize/formats/data.js'
import { isText } from '../store/decode.js'
import { DEFAULT_MAX_BYTES, resolvePath } from '../store/files.js'
import { GoldenError, messageOf, orUndefined } from '../support/errors.js'
import { withRealFs } from '../support/real-fs.js'
import { digestOf, realPlatform } from '../support/real-node.js'
import { describeValue } from '../support/user-values.js'
import { warn } from '../support/warnings.js'
import { deadGlobs, type Globs, ignoreRule, matcherOf } from './globs.js'

const fs = process.getBuiltinModule('node:fs')

export interface TreeOptions {
  /** What to leave out; `.git` and `node_modules` by default. A glob without a slash matches a name at any depth. */
  ignore?: Globs | undefined
  /** `false` for names only, or globs for the files whose contents show. */
  contents?: boolean | Globs | undefined
  /** A larger tree is refused. 128 MiB by default. */
  maxBytes?: number | undefined
}

const GLOBS: Validator = {
  expects: 'a glob or a list of globs',
  accepts: (value) => [value].flat().every(TEXT.accepts),
}

const TREE_OPTIONS: Validators<TreeOptions> = {
  ignore: GLOBS,
  contents: {
    expects: `true, false, ${GLOBS.expects}`,
    accepts: (value) => typeof value === 'boolean' || GLOBS.accepts(value),
  },
  maxBytes: CHECK_OPTIONS.maxBytes,
}

/**
 * A directory, or a single file, as text: every entry in a fixed order, each under a header. Links are listed, and never followed.
 * @example expect(await readTree(tmpDir, { contents: '*.json' })).toMatchGolden()
 */
export async function readTree(dir: string, options: TreeOptions = {}): Promise<string> {
  if (!TEXT.accepts(dir)) throw new GoldenError(`readTree() takes a path, but got ${describeValue(dir)}.`)
  return treeText(resolve(dir), '', options, 'readTree()')
}

/** `shownAs` is how the headers name `top`. If it is empty, they name only what is in it. */
export function treeText(top: string, shownAs: string, options: TreeOptions, call: string): string {
  const isFile = withRealFs(() => orUndefined(() => fs.statSync(top)))?.isFile() === true
  const root = isFile ? dirname(top) : top
  const prefix = isFile ? shownAs.slice(0, -basename(top).length) : shownAs && `${shownAs}/`
  const { ignore, contents = true, maxBytes = DEFAULT_MAX_BYTES } = validate(options, TREE_OPTIONS, call)
  const isIgnored = ignoreRule(ignore, prefix)
  const shown = typeof contents === 'boolean' ? () => contents : matcherOf(contents, prefix)
  let text = ''
  let room = maxBytes
  let current = isFile ? (resolvePath(top) ?? top) : root
  const files: string[] = []

  const spend = (bytes: number): void => {
    room -= bytes
    if (room >= 0) return
    const wayOut = 'Leave some out with ignore or contents, or raise maxBytes.'
    throw new GoldenError(`with this file the tree has more than maxBytes (${maxBytes} bytes). ${wayOut}`, {
      file: current,
    })
  }
  const add = (path: string, details: Parameters<typeof fileHeader>[1] = {}, content = ''): void => {
    spend(path.length)
    text += fileHeader(prefix + path, details) + content
  }
  const addFile = (path: string): void => {
    const { mode, bytes } = shown(path)
      ? readFile(current, spend)
      : { mode: fs.lstatSync(current).mode, bytes: undefined }
    files.push(path)
    const binary = bytes && !isText(bytes)
    const notes = [
      ...(mode & 0o100 ? ['executable'] : []),
      ...(binary ? [describeBytes(bytes.length, digestOf(bytes))] : []),
    ]
    add(path, { notes }, bytes && !binary ? contentOf(bytes.toString()) : '')
  }
  /** Inside an ignored directory, only the exceptions are listed. */
  const walk = (directory: string, isInIgnored: boolean): void => {
    const before = text.length
    const entries = fs.readdirSync(`${root}/${directory}`, { withFileTypes: true })
    for (const entry of entries.sort((a, b) => compareCodeUnits(a.name, b.name))) {
      const path = directory + entry.name
      current = `${root}/${path}`
      const ignored = isIgnored(path, isInIgnored)
      if (ignored) {
        if (entry.isDirectory() && ignored === 'but for exceptions') walk(`${path}/`, true)
      } else if (entry.isFile()) addFile(path)
      else if (entry.isDirectory()) walk(`${path}/`, false)
      else if (entry.isSymbolicLink()) add(path, { target: portable(fs.readlinkSync(current)) })
      else add(path, { notes: [specialKindOf(entry)] })
    }
    if (text.length === before && !isInIgnored && prefix + directory !== '') add(directory)
  }
  try {
    withRealFs(() => (isFile ? addFile(basename(top)) : walk('', false)))
    const dead = files.length > 0 && typeof contents !== 'boolean' ? deadGlobs(contents, prefix, files) : []
    for (const glob of dead)
      warn(
        `${call}: contents ${describeValue(glob)} matches no file, so it checks nothing. Correct it, or pass false.`,
      )
    return text
  } catch (error) {
    if (error instanceof GoldenError) throw error
    const { code } = error as NodeJS.ErrnoException
    const absent = current === root && (code === 'ENOENT' || code === 'ENOTDIR')
    const cause = absent
      ? 'there is no such directory or file. Check its path, and that the program made it.'
      : `cannot read it (${messageOf(error)}). Make it readable, or ignore it.`
    throw new GoldenError(cause, { file: current }, { cause: error })
  }
}

function specialKindOf(entry: Dirent): string {
  if (entry.isFIFO()) return 'pipe'
  return entry.isSocket() ? 'socket' : 'device'
}

function portable(target: string): string {
  return realPlatform === 'win32' ? target.replaceAll('\\', '/') : target
}

function readFile(path: string, spend: (bytes: number) => void): { mode: number; bytes: Buffer } {
  // It may have become a link or a pipe since it was listed.
  const descriptor = fs.openSync(path, fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK)
  try {
    const { mode, size } = fs.fstatSync(descriptor)
    spend(size)
    // Node reads a file of size 0 until it ends, which a pipe or a device may never do.
    return { mode, bytes: size > 0 ? fs.readFileSync(descriptor) : Buffer.alloc(0) }
  } finally {
    fs.closeSync(descriptor)
  }
}
