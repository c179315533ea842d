// Captured text as a failure shows it: bounded, and with nothing that a terminal would act on.

const headLines = 20
const tailLines = 40
const lineWidth = 300
/** How much of each end is decoded. */
const windowBytes = 32 * 1024

const colour = /\x1b\[[\d;:]*m/g
// Controls but the tab, line separators, and the marks that reorder text.
const unsafe = /[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g
const named: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r' }

/** One harmless line, cut in the middle if it is long. */
export function safeLine(text: string, width = lineWidth): string {
  const half = width / 2
  const cut =
    text.length > width + 40
      ? `${text.slice(0, half)} … ${text.length - width} more characters … ${text.slice(-half)}`
      : text
  return cut.replace(unsafe, (character) => {
    const code = character.charCodeAt(0)
    return (
      named[character] ??
      (code > 0xff ? `\\u${code.toString(16)}` : `\\x${code.toString(16).padStart(2, '0')}`)
    )
  })
}

export const quote = (text: string): string => `"${safeLine(text)}"`

/** The head and tail of `bytes`. The gutter keeps a line like `at f (x.js:1:1)` from passing for a stack frame. */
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

const show = (line: string): string => (line ? `  │ ${safeLine(line.replace(colour, ''))}` : '  │')
