// The lines of a JavaScript stack trace, as V8 prints them.

const raw = String.raw
const COLOUR = raw`(?:\x1b\[[\d;]*m)*`
/** A file, with a line and a column. `at 12:30:45` is no frame. */
const POSITION = raw`[^\n]*(?:\.(?:[cm]?[jt]sx?|vue|svelte|astro|coffee)(?:\?\S*)?|node:[\w/-]+|[\\/][\w@-]+|[\]>]|\[eval\][\w-]*):\d+:\d+${COLOUR}`
const FRAME = raw`at (?:[^\n(]*\((?:${POSITION}|<anonymous>|native|index \d+)\)|${POSITION})`
const OMITTED = raw`\.\.\. \d+ lines matching cause stack trace \.\.\.`
/** Node ends the last frame with ` {` if the error has properties, and with a comma in a list. */
const FRAME_LINE = new RegExp(raw`^${COLOUR}[ \t]+${COLOUR}(?:${FRAME}|${OMITTED})${COLOUR}( \{|,)?\r?$`)
/** A logger that prints JSON has the frames inside a string. */
const ESCAPED_LINE = /\\n {2,}(at (?:[^"\\]|\\\\)*?)(?=\\n|")/g
/** There a file of any type counts too, if it is a URL or a path in brackets. */
const ESCAPED_FRAME = new RegExp(raw`^(?:${FRAME}|at (?:[^(]*\(.*[\\/]|\w+://)[^\s\\]*(?<!:\d+):\d+:\d+\)?)$`)
const MAX_LENGTH = 2000

export function withoutStackFrames(text: string): string {
  if (!text.includes('at ')) return text
  const kept: string[] = []
  for (const line of text.split('\n')) {
    const frame = line.length <= MAX_LENGTH ? FRAME_LINE.exec(line) : null
    if (!frame) kept.push(line.replace(ESCAPED_LINE, (all, inner) => (isEscapedFrame(inner) ? '' : all)))
    else if (frame[1]) kept.push((kept.pop() ?? '').replace(/\r?$/, (end) => frame[1] + end))
  }
  return kept.join('\n')
}

function isEscapedFrame(text: string): boolean {
  return text.length <= MAX_LENGTH && ESCAPED_FRAME.test(text)
}

/** The first frame in this line that is in Node itself or in a package, and so changes with their versions. */
export function foreignFrameIn(line: string): string | undefined {
  if (!/node:|node_modules/.test(line) || line.length > 10 * MAX_LENGTH) return undefined
  const frames = /^\s+at /.test(line)
    ? [line]
    : [...line.matchAll(ESCAPED_LINE)].map(([, inner = '']) => inner).filter(isEscapedFrame)
  return frames.find((frame) => /(?:[( ]node:|[\\/]node_modules[\\/]).*:\d+:\d+/.test(frame))?.trim()
}
