// A `.snap` file as a store. Vitest runs such a file to read it. We only scan it, so it may hold nothing but comments
// and entries of this form:
//
//     exports[`a test's title 1`] = `the text`;
//
// An entry is written as Vitest writes it, at the place that Vitest's order gives it. The rest of the file stays.
import { isUtf8 } from 'node:buffer'
import { hasConflictMarker } from '../language/golden-text.js'
import { GoldenError } from '../support/errors.js'
import { loadNaturalCompare } from '../support/lazy-imports.js'
import { safeLine } from '../support/safe-text.js'
import { type Change, type EntryAddress, type Store, textOf } from './change.js'
import { NOT_UTF8 } from './files.js'
import { escapeTemplate } from './inline/snapshot-literal.js'

export interface SnapEntry {
  readonly key: string
  /** The snapshot, without the line breaks that Vitest puts around one of several lines. */
  readonly text: string
  /** The line of the file on which that text starts, from 1. */
  readonly line: number
}

/** The parts of an entry as they are written. `lead` is the blank lines and comments above it. */
interface Written {
  readonly key: string
  readonly lead: string
  readonly start: string
  readonly value: string
  readonly end: string
}

interface SnapFile {
  readonly header: string
  readonly entries: ReadonlyMap<string, SnapEntry & Written>
  readonly tail: string
}

const HEADER = '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html'
const raw = String.raw
const GAP = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/y
const TEMPLATE = raw`\x60[^\x60\\$]*(?:(?:\\[^]|\$(?!\{))[^\x60\\$]*)*\x60`
const STRING = raw`${TEMPLATE}|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'`
const ENTRY = new RegExp(
  raw`(exports\s*\[\s*(${STRING})\s*\]\s*=\s*)(${STRING})([ \t]*;|(?=\s*$|\s*\n\s*[e/]))`,
  'y',
)
const ESCAPE = /\\(?:x(\p{AHex}{2})|u(\p{AHex}{4})|u\{(\p{AHex}{1,5})\}|(.))/gsu
const NAMED: Readonly<Record<string, string>> = {
  n: '\n',
  r: '\r',
  t: '\t',
  b: '\b',
  f: '\f',
  v: '\v',
  0: '\0',
  '\n': '',
}

/** `file` is how errors name it. */
export function openSnapFile(bytes: Buffer | undefined, file: string): Store<EntryAddress> {
  const parsed = parse(bytes, file)
  return {
    read: ({ key }) => parsed.entries.get(key)?.text,
    linesAbove: ({ key }) => (parsed.entries.get(key)?.line ?? 1) - 1,
    put: (changes) => rewrite(parsed, changes, /\r?\n/.exec(String(bytes))?.[0] ?? '\n'),
  }
}

export function entriesIn(bytes: Buffer | undefined, file: string): SnapEntry[] {
  return [...parse(bytes, file).entries.values()]
}

/** The text of a snapshot, from the value that its entry has. */
export function withoutOuterBreaks(value: string): string {
  return value.length > 2 && value.startsWith('\n') && value.endsWith('\n') ? value.slice(1, -1) : value
}

function parse(bytes: Buffer | undefined, file: string): SnapFile {
  if (bytes && !isUtf8(bytes)) throw new GoldenError(`${NOT_UTF8}.`, { file })
  const source = bytes?.length ? bytes.toString() : `${HEADER}\n`
  const header = /^\ufeff?(?:\/\/.*)?/.exec(source)?.[0] as string
  const entries = new Map<string, SnapEntry & Written>()
  for (let at = header.length, line = 1; ; at = ENTRY.lastIndex) {
    GAP.lastIndex = at
    const lead = GAP.exec(source)?.[0] as string
    if (at + lead.length === source.length) return { header, entries, tail: lead }
    line += countLines(lead)
    ENTRY.lastIndex = at + lead.length
    const [, start = '', name, value = '', end = ''] = ENTRY.exec(source) ?? []
    const key = name && cooked(name)
    if (key === undefined || entries.has(key))
      throw new GoldenError(whyUnreadable(source, key), { file, line })
    const whole = cooked(value)
    const text = withoutOuterBreaks(whole)
    entries.set(key, {
      key,
      text,
      line: line + countLines(start) + Number(text !== whole),
      lead,
      start,
      value,
      end,
    })
    line += countLines(start) + countLines(value)
  }
}

function whyUnreadable(source: string, repeatedKey: string | undefined): string {
  if (hasConflictMarker(source)) return 'the file has merge-conflict markers. Resolve the conflict.'
  return repeatedKey === undefined
    ? 'this is no snapshot entry, and a .snap file is never run to read it. Leave only entries and comments in the file.'
    : `the snapshot \`${safeLine(repeatedKey)}\` is here for the second time. Remove one of the two.`
}

function countLines(text: string): number {
  return text.split('\n').length - 1
}

/** The value of a string literal. */
function cooked(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\r\n?/g, '\n')
    .replace(ESCAPE, (_, byte, unit, point, other) =>
      other ? (NAMED[other] ?? other) : String.fromCodePoint(Number.parseInt(byte ?? unit ?? point, 16)),
    )
}

function rewrite(
  { header, entries, tail }: SnapFile,
  changes: readonly Change<EntryAddress>[],
  eol: string,
): string | undefined {
  const quoted = (text: string): string =>
    `\`${escapeTemplate(text).replaceAll('\r', '\\r').replaceAll('\n', eol)}\``
  const written = new Map<string, Written>(entries)
  const added: Written[] = []
  for (const { address, after } of changes) {
    const { key } = address
    const old = entries.get(key)
    const text = after === undefined ? undefined : textOf(after)
    const value = text === undefined ? '' : quoted(text.includes('\n') ? `\n${text}\n` : text)
    if (!old) added.push({ key, lead: eol + eol, start: `exports[${quoted(key)}] = `, value, end: ';' })
    // A comment above a removed entry stays.
    else
      written.set(
        key,
        value ? { ...old, value } : { key, lead: old.lead.trimEnd(), start: '', value, end: '' },
      )
  }
  const all = added.length > 0 ? inOrder([...written.values()], added) : [...written.values()]
  if (all.every(({ value }) => value === '')) return undefined
  return header + all.map(({ lead, start, value, end }) => lead + start + value + end).join('') + tail
}

/** Puts each new entry before the first old one that sorts after it. */
function inOrder(old: readonly Written[], added: readonly Written[]): Written[] {
  const compare = loadNaturalCompare()
  const waiting = added.toSorted((a, b) => compare(b.key, a.key))
  const all: Written[] = []
  for (const entry of old) {
    while (waiting.length > 0 && compare((waiting.at(-1) as Written).key, entry.key) < 0)
      all.push(waiting.pop() as Written)
    all.push(entry)
  }
  return [...all, ...waiting.reverse()]
}
