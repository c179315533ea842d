// The text of a transcript or a tree. Two different results never give the same text.
//
//   $ command arguments        then its stdout
//   [stderr]                   then its stderr
//   [exit 1]  [signal SIGTERM]
//   -- file --                 then its content;  -- dir/ --   -- link -> target --   -- file (executable) --
//   [no final newline]         after content that lacks one
//   [12 bytes, sha256 ...]     in place of output that is not text
//
// A line of content that would read as one of these, after any backslashes, gets one more backslash in front.

import { escapeUnsafe } from '../language/escape.js'
import { MARKER } from '../language/sections.js'
import { withoutColour } from '../normalize/output.js'
import { digestOf } from '../support/real-node.js'

export const NO_NEWLINE = '[no final newline]'

const SYNTAX = new RegExp(String.raw`^\\*(?:\$(?: |\r?$)|-- [^\n]* --\r?$|${MARKER}\r?$)`)
const MAY_HOLD_SYNTAX = /(?:^|\n)[\\$[-]|\x1b/

/** Text as the lines of a section. */
export function contentOf(text: string): string {
  const escaped = MAY_HOLD_SYNTAX.test(text)
    ? text
        .split('\n')
        .map((line) => (readsAsSyntax(line) ? `\\${line}` : line))
        .join('\n')
    : text
  return text === '' || text.endsWith('\n') ? escaped : `${escaped}\n${NO_NEWLINE}\n`
}

export function unescaped(line: string): string {
  return line.startsWith('\\') && readsAsSyntax(line) ? line.slice(1) : line
}

/** A check strips colour, so colour hides nothing. */
function readsAsSyntax(line: string): boolean {
  return SYNTAX.test(line.includes('\x1b') ? withoutColour(line) : line)
}

export function describeBytes(bytes: Uint8Array): string {
  return `${bytes.length} bytes, sha256 ${digestOf(bytes).slice(0, 16)}`
}

export function jsonQuoted(text: string): string {
  return escapeUnsafe(JSON.stringify(text))
}

/** A name in a header. One that could be taken for more than a name is a JSON string. */
export function headerName(name: string): string {
  return /^["\s]|[\s)]$|(?:^| )->(?: |$)|[\p{C}\u2028\u2029]/u.test(name) ? jsonQuoted(name) : name
}
