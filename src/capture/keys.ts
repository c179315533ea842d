/**
 * What a terminal sends for each key, for `answer()`.
 * @example
 * await capture.answer('Name?', ['Ada', keys.enter])
 */
export const keys = {
  enter: '\r',
  space: ' ',
  tab: '\t',
  shiftTab: '\x1b[Z',
  backspace: '\x7f',
  delete: '\x1b[3~',
  escape: '\x1b',
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  home: '\x1b[H',
  end: '\x1b[F',
  pageUp: '\x1b[5~',
  pageDown: '\x1b[6~',
  ctrlA: '\x01',
  ctrlC: '\x03',
  ctrlD: '\x04',
  ctrlE: '\x05',
  ctrlU: '\x15',
} as const

const KEY = /\x1b\[[\d;]*[~A-Za-z]|\x1bO[A-Z]|\r\n|[\s\S]/gu

/** The keys that typing this text takes. */
export function splitKeys(text: string): string[] {
  return text.match(KEY) ?? []
}
