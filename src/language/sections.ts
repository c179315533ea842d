// The lines that give a transcript or a tree its structure.

/** How a command ended, or what bytes are. Nothing but a hand-written tag may loosen that. */
export const RESULT =
  /^\[(?:stderr|exit -?\d+|signal \w+|no final newline|\d+ bytes, sha256 \w+)\]$|(?<=\((?:executable, )?)\d+ bytes, sha256 \w+(?=\) --$)/

export function isFileHeading(line: string): boolean {
  return line.startsWith('-- ') && line.endsWith(' --')
}

export function isHeading(line: string): boolean {
  return line.startsWith('$ ') || isFileHeading(line)
}
