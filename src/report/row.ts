// Formats one line for a report: long lines are clipped, and control and invisible characters are spelt out.

import { eachStretch, type Range } from '../language/find-values.js'
import { columnsOf } from '../support/char-width.js'
import { unicodeEscape } from '../support/safe-text.js'
import type { Style } from './style.js'

export interface ShownLine {
  readonly text: string
  readonly changes?: readonly Range[]
}

const WIDTH = 200
const LEAD = 60
const UNSEEN =
  /[^\S ]|[\p{Cc}\p{Surrogate}\u00ad\u115f\u1160\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\u2800\u3164\uffa0]/gu
const IGNORABLE = /\p{Default_Ignorable_Code_Point}/gu
const NAMED: Readonly<Record<string, string>> = { '\r': '\\r', '\x1b': '\\e', '\0': '\\0', '\n': '\\n' }

/** `gutter | text`, and below it the carets that stand in for highlights when there is no colour. */
export function rows(
  gutter: string,
  shown: ShownLine,
  style: Style,
  paint: (text: string) => string = String,
): string[] {
  const { line, carets } = markLine(style.isWhole ? shown : clip(shown), style)
  const row = paint(`${gutter} |${line && ' '}${line}`)
  return style.colour || !carets ? [row] : [row, `${' '.repeat(columnsOf(gutter))} | ${carets}`]
}

/** The line with its changes highlighted, and the carets for them. */
export function markLine({ text, changes = [] }: ShownLine, style: Style): { line: string; carets: string } {
  const padding = text.trimEnd().length
  let line = ''
  let carets = ''
  let offset = 0
  const add = (stretch: string, changed: boolean): void => {
    const cut = changed && stretch.trim() === '' ? 0 : Math.max(0, padding - offset)
    // Inside a word, a joiner or a variation selector belongs there. Where it has changed, it must be seen.
    const body = changed ? stretch.slice(0, cut).replace(IGNORABLE, spelt) : stretch.slice(0, cut)
    const seen = visible(body, style) + visibleSpaces(stretch.slice(cut), changed, style)
    line += changed ? style.changed(seen) : seen
    carets += (changed ? '^' : ' ').repeat(columnsOf(seen))
    offset += stretch.length
  }
  eachStretch(
    text,
    changes,
    (stretch) => add(stretch, false),
    (_, stretch) => add(stretch, true),
  )
  return { line, carets: carets.trimEnd() }
}

/** A short text for use inside a sentence. */
export function quoted(text: string, style: Style): string {
  return `"${visible(clip({ text }).text, style)}"`
}

export function foldRow(width: number, what: string, style: Style): string {
  return style.quiet(`${' '.repeat(width)} ${style.ascii ? '...' : '⋮'} ${what}`)
}

function spelt(character: string): string {
  return character.split('').map(unicodeEscape).join('')
}

function visible(text: string, { ascii }: Style): string {
  return text.replace(UNSEEN, (char) => {
    if (char === '\t') return ascii ? '\\t' : '→'
    return NAMED[char] ?? unicodeEscape(char)
  })
}

function visibleSpaces(text: string, changed: boolean, style: Style): string {
  const inAscii = changed ? '_' : '\\x20'
  return visible(text, style).replaceAll(' ', style.ascii ? inAscii : '·')
}

/** Keeps a window that starts shortly before the first change. */
function clip({ text, changes = [] }: ShownLine): Required<ShownLine> {
  if (text.length <= WIDTH) return { text, changes }
  const whole = (at: number): number => at - Number(/[\udc00-\udfff]/.test(text.charAt(at)))
  const first = changes[0]?.start ?? 0
  const from = whole(first < WIDTH - LEAD ? 0 : first - LEAD)
  const to = whole(Math.min(text.length, from + WIDTH))
  const before = from > 0 ? `[${from} more] ` : ''
  const after = to < text.length ? ` [${text.length - to} more]` : ''
  const shift = before.length - from
  return {
    text: before + text.slice(from, to) + after,
    changes: changes
      .filter(({ start }) => start < to)
      .map(({ start, end }) => ({ start: start + shift, end: Math.min(end, to) + shift })),
  }
}
