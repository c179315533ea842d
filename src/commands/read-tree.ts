import type { Dirent } from 'node:fs'
import { resolve } from 'node:path'
import { CHECK_OPTIONS, TEXT, type Validator, type Validators, validate } from '../check/options.js'
import { contentOf, describeBytes, fileHeader } from '../language/transcript.js'
import { compareCodeUnits } from '../normalize/formats/data.js'
import { isText } from '../store/decode.js'
import { DEFAULT_MAX_BYTES } from '../store/files.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { loadPicomatch } from '../support/lazy-imports.js'
import { withRealFs } from '../support/real-fs.js'
import { digestOf, realPlatform } from '../support/real-node.js'
import { describeValue } from '../support/user-values.js'
import { warn } from '../support/warnings.js'

const fs = process.getBuiltinModule('node:fs')

type Globs = string | readonly string[]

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
 * A directory as text: every entry in a fixed order, each under a header. Links are listed, and never followed.
 * @example expect(await readTree(tmpDir, { contents: '*.json' })).toMatchGolden()
 */
export async function readTree(dir: string, options: TreeOptions = {}): Promise<string> {
  if (!TEXT.accepts(dir))
    throw new GoldenError(`readTree() takes a directory's path, but got ${describeValue(dir)}.`)
  return treeText(resolve(dir), '', options, 'readTree()')
}

/** `prefix` goes before each name, and ends in a slash unless it is empty. */
export function treeText(root: string, prefix: string, options: TreeOptions, call: string): string {
  const { ignore, contents = true, maxBytes = DEFAULT_MAX_BYTES } = validate(options, TREE_OPTIONS, call)
  const ignored =
    ignore === undefined
      ? (path: string) => /(?:^|\/)(?:\.git|node_modules)$/.test(path)
      : matcherOf(ignore, prefix)
  const shown = typeof contents === 'boolean' ? () => contents : matcherOf(contents, prefix)
  let text = ''
  let room = maxBytes
  let current = root
  const files = { listed: 0, read: 0 }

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
    files.listed++
    if (bytes) files.read++
    const binary = bytes && !isText(bytes)
    const notes = [
      ...(mode & 0o100 ? ['executable'] : []),
      ...(binary ? [describeBytes(bytes.length, digestOf(bytes))] : []),
    ]
    add(path, { notes }, bytes && !binary ? contentOf(bytes.toString()) : '')
  }
  const walk = (directory: string): void => {
    const entries = fs
      .readdirSync(`${root}/${directory}`, { withFileTypes: true })
      .filter(({ name }) => !ignored(directory + name))
    if (entries.length === 0 && prefix + directory !== '') add(directory)
    for (const entry of entries.sort((a, b) => compareCodeUnits(a.name, b.name))) {
      const path = directory + entry.name
      current = `${root}/${path}`
      if (entry.isFile()) addFile(path)
      else if (entry.isDirectory()) walk(`${path}/`)
      else if (entry.isSymbolicLink()) add(path, { target: portable(fs.readlinkSync(current)) })
      else add(path, { notes: [specialKindOf(entry)] })
    }
  }
  try {
    withRealFs(() => walk(''))
    if (files.listed > 0 && files.read === 0 && [contents].flat().some(TEXT.accepts))
      warn(
        `${call}: contents ${describeValue(contents)} matches no file, so only names are checked. Correct it, or pass false.`,
      )
    return text
  } catch (error) {
    if (error instanceof GoldenError) throw error
    const { code } = error as NodeJS.ErrnoException
    const absent = current === root && (code === 'ENOENT' || code === 'ENOTDIR')
    const cause = absent
      ? 'there is no such directory. Check its path, and that the program made it.'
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
    const bytes = Buffer.allocUnsafe(size)
    let length = 0
    for (let count = 1; count > 0 && length < size; length += count)
      count = fs.readSync(descriptor, bytes, length, size - length, null)
    return { mode, bytes: length === size ? bytes : bytes.subarray(0, length) }
  } finally {
    fs.closeSync(descriptor)
  }
}

/** A glob may give the path from the directory, or as the header shows it. One that starts with `!` is an exception. */
function matcherOf(globs: Globs, prefix: string): (path: string) => boolean {
  const compile = (some: readonly string[]): ((path: string) => boolean) => {
    const anywhere = some
      .map((glob) => glob.replace(/\/$/, ''))
      .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`))
    const matches = some.length > 0 ? loadPicomatch()(anywhere, { dot: true }) : () => false
    return (path) => matches(path) || (prefix !== '' && matches(prefix + path))
  }
  const all = [globs].flat()
  const exceptions = all.filter((glob) => /^!(?!\()/.test(glob))
  const wanted =
    all.length > 0 && exceptions.length === all.length
      ? () => true
      : compile(all.filter((glob) => !exceptions.includes(glob)))
  const excepted = compile(exceptions.map((glob) => glob.slice(1)))
  return (path) => wanted(path) && !excepted(path)
}
