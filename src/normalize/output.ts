import { applyMode, type NormalizeMode } from './normalizers.js'
import type { ScreenSize } from './screen/cells.js'
import { renderScreen } from './screen/terminal.js'
import { withoutStackFrames } from './stack-frames.js'

export const ANSI_MODES = ['strip', 'keep', 'screen', 'styled'] as const
export type AnsiMode = (typeof ANSI_MODES)[number]

export interface Normalization {
  readonly exact: boolean
  readonly ansi: AnsiMode
  /** The size of the test's terminal, if it has one. */
  readonly size?: ScreenSize | undefined
  readonly stacks?: 'keep' | 'strip' | undefined
  readonly normalize: NormalizeMode | undefined
}

/** Output after normalizing, split into the lines that are matched against a golden. */
export interface Output {
  /** The text as it was printed, before normalizing. */
  readonly raw: string
  readonly lines: readonly string[]
  /** Whether the last line lacks a newline. Always false without the `exact` option. */
  readonly unended: boolean
}

// The codes that come with a colour are removed with it: grep and gcc follow each colour with "erase to the
// end of the line", and `tput sgr0` puts "use ASCII" before its reset.
const COLOUR = /(?:\x1b\(B)?\x1b\[[\d;:]*m(?:\x1b\[K)?/g

export function normalizedText(raw: string, settings: Normalization): string {
  const { ansi, size } = settings
  const shown =
    ansi === 'screen' || ansi === 'styled' ? renderScreen(raw, { size, styled: ansi === 'styled' }) : raw
  const plain = plainText(shown, settings)
  const text = settings.stacks === 'strip' ? withoutStackFrames(plain) : plain
  // `plainText` runs again because a normalizer can bring back what it removed, as by decoding a JSON escape.
  return settings.normalize ? plainText(applyMode(text, settings.normalize), settings) : text
}

export function normalizeOutput(raw: string, settings: Normalization): Output {
  const lines = normalizedText(raw, settings).split('\n')
  const ended = lines.at(-1) === ''
  if (ended) lines.pop()
  return { raw, lines, unended: settings.exact && !ended }
}

/** Removes colour and unifies line ends and Unicode form, as the settings ask. Also used on goldens. */
export function plainText(text: string, { exact, ansi }: Normalization): string {
  if (!/[\r\x1b\x80-\uffff]/.test(text)) return text
  const shown = ansi !== 'keep' && text.includes('\x1b') ? withoutColour(text) : text
  return exact ? shown : shown.replaceAll('\r\n', '\n').normalize('NFC')
}

export function withoutColour(text: string): string {
  return text.replace(COLOUR, '')
}
