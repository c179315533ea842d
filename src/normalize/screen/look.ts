// How a cell looks, as the words of its markup. They are part of the file format.

/** The words by what they say, in the order in which they are written. */
const KEYS = [
  'bold',
  'dim',
  'italic',
  'underline',
  'blink',
  'inverse',
  'hidden',
  'strike',
  'overline',
  'colour',
  'background',
  'underlineColour',
  'link',
] as const

type Key = (typeof KEYS)[number]
export type Look = { readonly [Name in Key]?: string | undefined }

const COLOURS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white']
const UNDERLINES = [
  undefined,
  'underline',
  'double-underline',
  'curly-underline',
  'dotted-underline',
  'dashed-underline',
]
const SETS: Readonly<Record<number, Key>> = {
  1: 'bold',
  2: 'dim',
  3: 'italic',
  5: 'blink',
  6: 'blink',
  7: 'inverse',
  8: 'hidden',
  9: 'strike',
  53: 'overline',
}
const CLEARS: Readonly<Record<number, readonly Key[]>> = {
  0: KEYS.filter((key) => key !== 'link'),
  22: ['bold', 'dim'],
  23: ['italic'],
  24: ['underline'],
  25: ['blink'],
  27: ['inverse'],
  28: ['hidden'],
  29: ['strike'],
  39: ['colour'],
  49: ['background'],
  55: ['overline'],
  59: ['underlineColour'],
}
const EXTENDED: Readonly<Record<number, Key>> = { 38: 'colour', 48: 'background', 58: 'underlineColour' }
const PREFIXES: Look = { background: 'on ', underlineColour: 'underline=', link: 'link=' }

const COLOUR = `(?:(?:bright-)?(?:${COLOURS.join('|')})|#[0-9a-f]{6})`
const WORD = `(?:${[...Object.values(SETS), ...UNDERLINES.slice(1)].join('|')}|(?:on |underline=)?${COLOUR}|link=[^\\s[\\]]+)`
/** The source of a RegExp for one piece of markup. */
export const MARKUP = String.raw`\[(?:/|${WORD}(?: ${WORD})*)\]`

export function wordsOf(look: Look): string {
  const shown = KEYS.filter((key) => look[key] && (key !== 'underlineColour' || look.underline))
  return shown.map((key) => (PREFIXES[key] ?? '') + look[key]).join(' ')
}

/** What shows of a look on a space, which has no strokes to colour. */
export function onSpace({
  background,
  inverse,
  underline,
  underlineColour,
  strike,
  overline,
  link,
  colour,
}: Look): Look {
  const inked = inverse || underline || strike || overline
  return { background, inverse, underline, underlineColour, strike, overline, link, colour: inked && colour }
}

export function withLink(look: Look, url: string): Look {
  return { ...look, link: url.replace(/[\s[\]\p{Cc}]/gu, encodeURIComponent) }
}

/** The look after the sequence `CSI parameters m`. */
export function afterSgr(before: Look, parameters: string): Look {
  const look: { -readonly [Name in Key]?: string | undefined } = { ...before }
  const groups = parameters.split(';').map((group) => group.split(':').map(Number))
  for (let group = groups.shift(); group; group = groups.shift()) {
    const [code = 0, ...own] = group
    const [set, extended] = [SETS[code], EXTENDED[code]]
    for (const key of CLEARS[code] ?? []) look[key] = undefined
    if (set) look[set] = set
    else if (code === 4 || code === 21)
      look.underline = UNDERLINES[code === 21 ? 2 : Math.min(own[0] ?? 1, 5)]
    else if (extended) {
      const [kind, ...values] = own.length > 0 ? own : groups.splice(0, groups[0]?.[0] === 2 ? 4 : 2).flat()
      // With colons, the number of a colour space may come before the three values.
      if (kind === 2) look[extended] = hex(values.slice(values.length > 3 ? 1 : 0))
      else if (kind === 5) look[extended] = paletteColour((values[0] ?? 0) % 256)
    } else if (/^(?:[349]|10)[0-7]$/.test(String(code))) {
      look[code % 60 >= 40 ? 'background' : 'colour'] = paletteColour((code % 10) + (code >= 90 ? 8 : 0))
    }
  }
  return look
}

/** A theme chooses the first sixteen. The others are the same everywhere, and so the same as a true colour. */
function paletteColour(index: number): string {
  if (index < 16) return (index < 8 ? '' : 'bright-') + COLOURS[index % 8]
  if (index >= 232) return hex(Array(3).fill(8 + 10 * (index - 232)))
  return hex(
    [36, 6, 1].map((step) => Math.floor((index - 16) / step) % 6).map((level) => level && 55 + 40 * level),
  )
}

function hex(values: readonly number[]): string {
  return `#${[0, 1, 2].map((at) => ((values[at] ?? 0) & 255).toString(16).padStart(2, '0')).join('')}`
}
