// A user's text made fit for a message: short, on one line, and with nothing that a terminal would obey.

// Controls but the tab, line separators, and the marks that reorder text.
const UNSAFE = /[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g
const NAMED: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r' }

/** One UTF-16 unit as `\uXXXX`. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
}

/** One harmless line, cut in the middle if it is long. */
export function safeLine(text: string, width = 300): string {
  const half = width / 2
  const cut =
    text.length > width + 40
      ? `${text.slice(0, half)} … ${text.length - width} more characters … ${text.slice(-half)}`
      : text
  return cut.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0)
    return (
      NAMED[character] ??
      (code > 0xff ? unicodeEscape(character) : `\\x${code.toString(16).padStart(2, '0')}`)
    )
  })
}

/** JSON leaves some of those characters as they are. */
export function safeJson(json: string): string {
  return json.replace(UNSAFE, (character) => (character === '\n' ? character : unicodeEscape(character)))
}

export const quote = (text: string): string => `"${safeLine(text)}"`
