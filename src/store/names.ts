// How titles become file names. Goldens are found by these names, so they are part of the file format.

import { GoldenError } from '../support/errors.js'
import { append } from '../support/multimap.js'
import { toJson } from '../support/real-json.js'
import { digestOf } from '../support/real-node.js'

export const DEFAULT_DIR = '__golden__'

const MAX_SLUG_BYTES = 80
const SHORTENED_BYTES = 64
const RESERVED = /^(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³])$/i
const ILLEGAL = /[<>:"/\\|?*\x00-\x1f\x7f]|[. ]$/

/** A suite or a test. Only a suite has `tasks`. */
export interface TitledTask {
  readonly name: string
  readonly tasks?: readonly TitledTask[]
}

/**
 * For each suite and test of a file, its path inside the file's directory, without an extension.
 * Suites with the same title share a directory, so their contents count as siblings.
 */
export function stemsOf(
  tasks: readonly TitledTask[],
  prefix = '',
  stems = new Map<TitledTask, string>(),
): Map<TitledTask, string> {
  for (const isSuite of [false, true]) {
    const byTitle = new Map<string, TitledTask[]>()
    for (const task of tasks) if ((task.tasks !== undefined) === isSuite) append(byTitle, task.name, task)
    for (const [title, slug] of slugsOf(byTitle.keys())) {
      const namesakes = byTitle.get(title) as TitledTask[]
      for (const task of namesakes) stems.set(task, prefix + slug)
      const children = namesakes.flatMap((suite) => suite.tasks ?? [])
      if (isSuite) stemsOf(children, `${prefix}${slug}/`, stems)
    }
  }
  return stems
}

/** A name for each of these sibling titles. No two are the same on a file system that ignores case. */
function slugsOf(titles: Iterable<string>): Map<string, string> {
  const readable = new Map([...titles].map((title) => [title, readableSlug(title)]))
  const counts = new Map<string, number>()
  for (const slug of readable.values()) counts.set(foldCase(slug), (counts.get(foldCase(slug)) ?? 0) + 1)
  return new Map(
    [...readable].map(([title, slug]) => {
      const usable = slug !== '' && !RESERVED.test(slug) && Buffer.byteLength(slug) <= MAX_SLUG_BYTES
      return [title, usable && counts.get(foldCase(slug)) === 1 ? slug : hashedSlug(title)]
    }),
  )
}

function readableSlug(title: string): string {
  // A combining mark is kept only after a letter. That drops the ones that are part of an emoji.
  return (title.normalize('NFC').match(/(?:\p{L}\p{M}*|\p{N})+/gu) ?? []).join('-')
}

/** Two hyphens set the hash off. No readable slug has two in a row, so none can be taken for a hashed one. */
function hashedSlug(title: string): string {
  let kept = ''
  for (const char of readableSlug(title)) {
    if (Buffer.byteLength(kept + char) > SHORTENED_BYTES) break
    kept += char
  }
  const hash = digestOf(title).slice(0, 8)
  return `${kept.replace(/-$/, '') || 'untitled'}--${hash}`
}

export function foldCase(name: string): string {
  return name.toLowerCase().toUpperCase().normalize('NFC')
}

/** The directory of a test file's goldens, inside the golden directory. `testFile` is relative to the root. */
export function directoryOf(testFile: string): string {
  return testFile.replace(/(?<=^|\/)\.\.(?=\/)/g, '__up__')
}

export function isScriptName(path: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(path)
}

export function testFileOf(directory: string): string {
  return directory.replace(/(?<=^|\/)__up__(?=\/)/g, '..')
}

export function goldenName(stem: string, suffix: string | undefined, name: string): string {
  return `${stem}${suffix === undefined ? '' : `@${suffix}`}.${name}`
}

/** The name of a golden or a suffix goes into the file name as it is, so it must be legal everywhere. */
export function checkNamePart(text: unknown, call: string): string {
  const isLegal = typeof text === 'string' && text !== '' && !ILLEGAL.test(text)
  if (isLegal && Buffer.byteLength(text) <= MAX_SLUG_BYTES) return text.normalize('NFC')
  throw new GoldenError(
    `${call}(${toJson(text)}): this goes into a file name. Use 1 to ${MAX_SLUG_BYTES} bytes, ` +
      'with none of < > : " / \\ | ? * and no dot or space at the end.',
  )
}

/** A stem gains or loses a hash when a sibling with a like title comes or goes. This is the part that stays. */
export function withoutHashes(stem: string): string {
  return stem.replace(/--[0-9a-f]{8}(?=\/|$)/g, '')
}
