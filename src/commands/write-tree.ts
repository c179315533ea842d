import { basename, dirname, isAbsolute, join, resolve } from 'node:path'
import { TEXT } from '../check/options.js'
import { targetOf } from '../store/atomic-write.js'
import { isInside, resolvePath } from '../store/files.js'
import { GoldenError, messageOf, orUndefined } from '../support/errors.js'
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  statSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from '../support/real-fs.js'
import { quote } from '../support/safe-text.js'
import { describeValue, isPlainObject } from '../support/user-values.js'
import { parseTree, type TreeEntry } from './parse-tree.js'

/** Contents by path. An object, or a path that ends in a slash, is a directory. */
export interface TreeFiles {
  readonly [path: string]: string | Uint8Array | TreeFiles
}

/**
 * Writes files, from an object or the text of `readTree`. If any path leaves `dir`, it writes nothing.
 * @example await writeTree(tmpDir, { 'package.json': '{}', src: { 'a.ts': 'export {}' } })
 */
export async function writeTree(dir: string, files: TreeFiles | string): Promise<void> {
  if (!TEXT.accepts(dir) || (typeof files !== 'string' && !isPlainObject(files))) {
    throw new GoldenError(
      `writeTree() takes a directory and an object or text of files, but got ${describeValue([dir, files])}.`,
    )
  }
  const entries = typeof files === 'string' ? parseTree(files) : entriesOf(files, '')
  const root = realPathOf(resolve(dir))
  const links = new Set(
    entries.filter(({ target }) => target !== undefined).map(({ path }) => resolve(root, path)),
  )
  const seen = new Set<string>()
  for (const entry of entries) {
    const path = placeOf(entry, root)
    if (seen.has(path) && !entry.path.endsWith('/')) refuse(entry, 'is there twice. Keep one')
    seen.add(path)
    for (let above = dirname(resolve(root, entry.path)); isInside(root, above); above = dirname(above)) {
      if (links.has(above)) refuse(entry, 'leads through a link of the same tree. Name the place itself')
    }
  }
  mkdirSync(root, { recursive: true })
  // Links go last, and each path is checked again, so that nothing is written through a link that was just made.
  for (const entry of entries.toSorted(
    (a, b) => Number(a.target !== undefined) - Number(b.target !== undefined),
  )) {
    const path = placeOf(entry, root)
    try {
      write(entry, path)
    } catch (error) {
      refuse(entry, `cannot be written (${messageOf(error)}). Check what is in its way`)
    }
  }
}

function refuse({ path }: Pick<TreeEntry, 'path'>, cause: string): never {
  throw new GoldenError(`writeTree(): ${quote(path)} ${cause}.`)
}

function entriesOf(files: TreeFiles, prefix: string): TreeEntry[] {
  return Object.entries(files).flatMap(([name, content]): TreeEntry | TreeEntry[] => {
    const path = prefix + name
    const directory = path.replace(/\/?$/, '/')
    if (isPlainObject(content)) return [{ path: directory }, ...entriesOf(content as TreeFiles, directory)]
    if (typeof content !== 'string' && !ArrayBuffer.isView(content))
      refuse({ path }, `must have a string or bytes, but has ${describeValue(content)}`)
    if (path.endsWith('/') && (content as string).length > 0)
      refuse({ path }, "is a directory, and can have no content. Give it ''")
    return { path, content: content as string | Uint8Array }
  })
}

/** The entry's absolute path, with links resolved. Throws if that is outside `root`. */
function placeOf(entry: TreeEntry, root: string): string {
  const { path, target } = entry
  const absolute = isAbsolute(path)
  const named = resolve(root, path)
  if (named === root && path.endsWith('/') && !absolute) return root
  if (absolute || path.includes('\0') || !isInside(root, named))
    refuse(entry, 'is not inside the directory. Give a relative path that stays in it')
  const place = target === undefined ? realPathOf(named) : join(realPathOf(dirname(named)), basename(named))
  if (!isInside(root, place) && place !== root)
    refuse(entry, `leaves the directory through a link, for ${quote(place)}. Remove the link first`)
  return place
}

/** With all links resolved, also for a path that does not exist yet. */
function realPathOf(path: string): string {
  const real = resolvePath(path)
  if (real !== undefined || dirname(path) === path) return real ?? path
  const named = join(realPathOf(dirname(path)), basename(path))
  const target = isLink(named) ? targetOf(named) : named
  return target === named || isLink(target) ? named : realPathOf(target)
}

function isLink(path: string): boolean {
  return orUndefined(() => lstatSync(path))?.isSymbolicLink() === true
}

function write({ path: name, content, target, executable }: TreeEntry, path: string): void {
  mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true })
  if (target !== undefined) {
    if (isLink(path)) unlinkSync(path)
    symlinkSync(target, path)
  } else if (!name.endsWith('/')) {
    // Opening a pipe would wait for a reader.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is not a file')
    writeFileSync(path, content ?? '')
    if (executable) chmodSync(path, statSync(path).mode | 0o111)
  }
}
