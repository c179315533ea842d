// Captured text as a failure shows it: bounded, and with nothing that a terminal would act on.
import { withoutColour } from '../normalize/output.js'
import { safeLine } from '../support/safe-text.js'

const headLines = 20
const tailLines = 40
/** How much of each end is decoded. */
const windowBytes = 32 * 1024

/**
 * The head and tail of `bytes`. The gutter keeps a line like `at f (x.js:1:1)` from passing for a stack
 * frame.
 */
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
