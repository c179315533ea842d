// What `ansi: 'screen'` records depends on these widths, so they are part of the file format. A library would
// follow Unicode, which changes them: version 16 made ☰ and some 130 other characters wide.
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u
// JavaScript has no East Asian Width property, so the wide blocks are listed: Hangul, CJK and full-width
// forms.
const WIDE_BLOCKS =
  /[\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1f2ff}\u{20000}-\u{3fffd}]/u
// A flag is two regional indicators of one column each.
const WIDE_EMOJI = /(?!\p{Regional_Indicator})\p{Emoji_Presentation}/u

/** The columns that one code point takes in a terminal. */
export function widthOf(character: string): 0 | 1 | 2 {
  if (character < '\u0300') return 1
  if (ZERO_WIDTH.test(character)) return 0
  return WIDE_BLOCKS.test(character) || WIDE_EMOJI.test(character) ? 2 : 1
}

export function columnsOf(text: string): number {
  let columns = 0
  for (const character of text) columns += widthOf(character)
  return columns
}
