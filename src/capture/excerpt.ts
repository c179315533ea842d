// Shortens captured output for a failure message, and makes control characters in it harmless.
import { withoutColour } from '../normalize/output.js'
import { safeLine } from '../support/safe-text.js'

const headLines = 20
const tailLines = 40
/** Of long output, only this many bytes at each end are decoded. */
const windowBytes = 32 * 1024

/** Shows the head and tail of `bytes`. A `│` starts each line, so that none is taken for a stack frame. */
export function excerpt(bytes: Buffer, dropped = 0): string {
  const lines = bytes.length <= 2 * windowBytes ? foldLines(splitLines(bytes)) : foldBytes(bytes)
  if (dropped > 0) lines.push(`  … ${dropped} more bytes were past maxBytes`)
  return lines.join('\n')
}

function foldLines(lines: string[]): string[] {
  const hidden = lines.length - headLines - tailLines
  if (hidden <= 1) return lines.map(show)
  return [
    ...lines.slice(0, headLines).map(show),
    `  … ${hidden} more lines`,
    ...lines.slice(-tailLines).map(show),
  ]
}

function foldBytes(bytes: Buffer): string[] {
  return [
    ...splitLines(bytes.subarray(0, windowBytes)).slice(0, headLines).map(show),
    `  … the middle of ${bytes.length} bytes`,
    ...splitLines(bytes.subarray(-windowBytes)).slice(-tailLines).map(show),
  ]
}

function splitLines(bytes: Buffer): string[] {
  const lines = bytes.toString().split(/\r?\n/)
  if (lines.at(-1) === '') lines.pop()
  return lines
}

const show = (line: string): string => (line ? `  │ ${safeLine(withoutColour(line))}` : '  │')
