// The grammar of a transcript or a tree. Two different results never give the same text.
//
//   $ command arguments        then its stdout
//   $ command arguments &      one that the test went on beside
//   $ # text                   a note of the test's
//   [stderr]                   then its stderr
//   [exit 1]  [signal SIGTERM]
//   -- file --                 then its content;  -- dir/ --   -- link -> target --   -- file (executable) --
//   [no final newline]         after content that lacks one
//   [12 bytes, sha256 ...]     in place of output that is not text
//
// A command line or a file header is a heading, and starts a section. The lines in brackets are markers. A line
// of content that would read as either, after any backslashes, gets one more backslash in front.

import { withoutColour } from '../normalize/output.js'
import { toJson } from '../support/real-json.js'
import { escapeUnsafe } from './escape.js'
import { isStructure } from './golden-text.js'

const raw = String.raw
const BYTES = raw`\d+ bytes, sha256 \w+`
const ENDING = raw`exit -?\d+|signal \w+`
const MARKER = raw`\[(?:stderr|${ENDING}|no final newline|${BYTES})\]`
const NAME = raw`"(?:[^"\\]|\\.)*"|[^"].*?`
/** In a golden, a tag may stand for the size or the hash of a binary file. */
const NOTE = raw`executable|pipe|socket|device|(?:executable, )?(?:\d+|<<.*>>) bytes, sha256 (?:\w+|<<.*>>)|<<.*>>`
const FILE_HEADER = new RegExp(raw`^-- (${NAME})(?: -> (${NAME})| \((${NOTE})\))? --\r?$`)
const HEADING_OR_MARKER = new RegExp(raw`^\\*(?:\$(?: |\r?$)|-- [^\n]* --\r?$|${MARKER}\r?$)`)

export const NO_NEWLINE = '[no final newline]'
/** Finds the marker of a command that did not exit with 0. */
export const FAILED_ENDING = new RegExp(raw`^\[(?:${ENDING})\]$`)
/** Finds a marker, or the size and hash in a file's header. Only a hand-written tag may loosen these. */
export const RESULT = new RegExp(raw`^${MARKER}$|(?<=\((?:executable, )?)${BYTES}(?=\) --$)`)

export function isFileHeading(line: string): boolean {
  return line.startsWith('-- ') && line.endsWith(' --')
}

export function isHeading(line: string): boolean {
  return line.startsWith('$ ') || isFileHeading(line)
}

/** Whether the lines of an output or a golden are a transcript: they start with a heading, directives aside. */
export function isTranscript(lines: readonly string[]): boolean {
  return isHeading(lines.find((line) => !isStructure(line)) ?? '')
}

/** The parts of a file's header. A name or target that starts with a quote is still a JSON string. */
export function readFileHeader(
  line: string,
): { name: string; target?: string | undefined; note?: string | undefined } | undefined {
  const [, name, target, note] = FILE_HEADER.exec(line) ?? []
  return name === undefined ? undefined : { name, target, note }
}

export function fileHeader(
  name: string,
  { target, notes = [] }: { target?: string; notes?: readonly string[] } = {},
): string {
  const link = target === undefined ? '' : ` -> ${headerName(target)}`
  return `-- ${headerName(name)}${link}${notes.length > 0 ? ` (${notes.join(', ')})` : ''} --\n`
}

/** A name that could be read as more than a name is written as a JSON string. */
function headerName(name: string): string {
  return /^["\s]|[\s)]$|(?:^| )->(?: |$)|[\p{C}\u2028\u2029]/u.test(name) ? jsonQuoted(name) : name
}

export function jsonQuoted(text: string): string {
  return escapeUnsafe(toJson(text))
}

/** `out` and `err` are what `contentOf` gave. */
export function commandSection(
  line: string,
  out: string,
  err: string,
  { exitCode, signal }: { exitCode: number | null; signal: string | null },
): string {
  const ending = signal ? `signal ${signal}` : exitCode && `exit ${exitCode}`
  return `$ ${line}\n${out}${err && `[stderr]\n${err}`}${ending ? `[${ending}]\n` : ''}`
}

export function noteSection(text: string): string {
  return text
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => `$ #${line && ` ${line}`}\n`)
    .join('')
}

export function describeBytes(length: number, sha256: string): string {
  return `${length} bytes, sha256 ${sha256.slice(0, 16)}`
}

/** Any text as the content of a section. */
export function contentOf(text: string): string {
  const mayNeedEscapes = /(?:^|\n)[\\$[-]|\x1b/.test(text)
  const escapeLine = (line: string): string => (readsAsSyntax(line) ? `\\${line}` : line)
  const escaped = mayNeedEscapes ? text.split('\n').map(escapeLine).join('\n') : text
  return text === '' || text.endsWith('\n') ? escaped : `${escaped}\n${NO_NEWLINE}\n`
}

export function unescaped(line: string): string {
  return line.startsWith('\\') && readsAsSyntax(line) ? line.slice(1) : line
}

/** A check strips colour, so a coloured line is judged as it will read then. */
function readsAsSyntax(line: string): boolean {
  return HEADING_OR_MARKER.test(line.includes('\x1b') ? withoutColour(line) : line)
}
