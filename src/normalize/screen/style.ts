// A cell's style, and the words for it in markup such as `[bold red]`. Golden files store these words.

/** The attributes of a style, in the order in which markup lists them. */
const ATTRIBUTES = [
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

type Attribute = (typeof ATTRIBUTES)[number]
export type Style = { readonly [Name in Attribute]?: string | undefined }

const COLOURS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white']
const UNDERLINES = [
  undefined,
  'underline',
  'double-underline',
  'curly-underline',
  'dotted-underline',
  'dashed-underline',
]
const SET_BY_CODE: Readonly<Record<number, Attribute>> = {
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
const CLEARED_BY_CODE: Readonly<Record<number, readonly Attribute[]>> = {
  0: ATTRIBUTES.filter((key) => key !== 'link'),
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
const EXTENDED_COLOUR_BY_CODE: Readonly<Record<number, Attribute>> = {
  38: 'colour',
  48: 'background',
  58: 'underlineColour',
}
const PREFIXES: Style = { background: 'on ', underlineColour: 'underline=', link: 'link=' }

const COLOUR = `(?:(?:bright-)?(?:${COLOURS.join('|')})|#[0-9a-f]{6})`
const EFFECT = [...Object.values(SET_BY_CODE), ...UNDERLINES.slice(1)].join('|')
const WORD = `(?:${EFFECT}|(?:on |underline=)?${COLOUR}|link=[^\\s[\\]]+)`
/** The source of a RegExp that matches an opening marker such as `[bold red]`, or the closing `[/]`. */
export const MARKUP = String.raw`\[(?:/|${WORD}(?: ${WORD})*)\]`

export function wordsOf(style: Style): string {
  const shown = ATTRIBUTES.filter((key) => style[key] && (key !== 'underlineColour' || style.underline))
  return shown.map((key) => (PREFIXES[key] ?? '') + style[key]).join(' ')
}

/** The part of a style that can be seen on a space. Bold, for example, cannot, but a background can. */
export function visibleOnSpace(style: Style): Style {
  const { background, inverse, underline, underlineColour, strike, overline, link } = style
  const colour = (inverse || underline || strike || overline) && style.colour
  return { background, inverse, underline, underlineColour, strike, overline, link, colour }
}

export function withLink(style: Style, url: string): Style {
  return { ...style, link: url.replace(/[\s[\]\p{Cc}]/gu, encodeURIComponent) }
}

/** The style after an SGR (Select Graphic Rendition) sequence, which is `ESC [ parameters m`. */
export function afterSgr(before: Style, parameters: string): Style {
  const style: { -readonly [Name in Attribute]?: string | undefined } = { ...before }
  const groups = parameters.split(';').map((group) => group.split(':').map(Number))
  for (let group = groups.shift(); group; group = groups.shift()) {
    const [code = 0, ...subparameters] = group
    const [set, extended] = [SET_BY_CODE[code], EXTENDED_COLOUR_BY_CODE[code]]
    for (const key of CLEARED_BY_CODE[code] ?? []) style[key] = undefined
    if (set) style[set] = set
    else if (code === 4 || code === 21)
      style.underline = UNDERLINES[code === 21 ? 2 : Math.min(subparameters[0] ?? 1, 5)]
    else if (extended) {
      const [kind, ...values] =
        subparameters.length > 0 ? subparameters : groups.splice(0, groups[0]?.[0] === 2 ? 4 : 2).flat()
      // With colons, the number of a colour space may come before the three values.
      if (kind === 2) style[extended] = hex(values.slice(values.length > 3 ? 1 : 0))
      else if (kind === 5) style[extended] = paletteColour((values[0] ?? 0) % 256)
    } else if (/^(?:[349]|10)[0-7]$/.test(String(code))) {
      style[code % 60 >= 40 ? 'background' : 'colour'] = paletteColour((code % 10) + (code >= 90 ? 8 : 0))
    }
  }
  return style
}

/** Colours 0 to 15 depend on the terminal's theme and get names. The rest are fixed and are given in hex. */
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
