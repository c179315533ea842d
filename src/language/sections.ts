// The lines that give a transcript or a tree its structure.

const BYTES = String.raw`\d+ bytes, sha256 \w+`

/** The source of a RegExp for the lines in brackets. */
export const MARKER = String.raw`\[(?:stderr|exit -?\d+|signal \w+|no final newline|${BYTES})\]`

/** How a command ended, or what bytes are. Nothing but a hand-written tag may loosen that. */
export const RESULT = new RegExp(String.raw`^${MARKER}$|(?<=\((?:executable, )?)${BYTES}(?=\) --$)`)

export function isFileHeading(line: string): boolean {
  return line.startsWith('-- ') && line.endsWith(' --')
}

export function isHeading(line: string): boolean {
  return line.startsWith('$ ') || isFileHeading(line)
}
