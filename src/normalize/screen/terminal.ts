// Turns what a program printed into the text that a terminal would show.

import { CellBudget, type ScreenSize } from './cells.js'
import { Emulator } from './emulator.js'

const CONTROL = /[\x00-\x09\x0b-\x1f\x7f-\x9f]/

// As in a terminal, a sequence that is cut short by ESC, CAN or the end of the output shows nothing.
const TOKEN = new RegExp(
  [
    /(?<text>[^\x00-\x1f\x7f-\x9f]+)/,
    /(?:\x1b\[|\x9b)(?<parameters>[\x00-\x17\x19\x1c-\x3f\x7f]*)(?<command>[@-~]?)/,
    /(?:\x1b\]|\x9d)[^\x07\x18\x1a\x1b\x9c]*/, // OSC, up to its terminator, which is a token of its own
    /(?:\x1b[PX^_]|[\x90\x98\x9e\x9f])[^\x18\x1a\x1b\x9c]*/, // DCS, SOS, PM and APC, likewise
    /\x1b[ -/]*[0-~]/,
    /[\x00-\x1f\x7f-\x9f]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
)

const UNBOUNDED: ScreenSize = { columns: Number.POSITIVE_INFINITY, rows: Number.POSITIVE_INFINITY }

export interface ScreenOptions {
  /** Without a size, the screen has no right or bottom edge. */
  readonly size?: ScreenSize | undefined
  /** Whether colours and other styles are kept, as markup such as `[bold red]error[/]`. */
  readonly styled?: boolean
}

/** The rows that scrolled off a terminal, then those it shows at the end. `\n` acts as CR and LF. */
export function renderScreen(text: string, { size, styled = false }: ScreenOptions = {}): string {
  if (!size && !styled && !CONTROL.test(text)) return text
  return played([{ text, size: size ?? UNBOUNDED }], styled).toString()
}

/** What a terminal was sent, in stretches between which its size has changed. */
export type TerminalLog = readonly [Stretch, ...Stretch[]]

interface Stretch {
  readonly text: string
  readonly size: ScreenSize
}

export function renderTerminal(log: TerminalLog, { styled = false, visibleOnly = false } = {}): string {
  if (log.length === 1 && !styled && !visibleOnly && isPlainLines(log[0]))
    return log[0].text.replaceAll('\r\n', '\n')
  const terminal = played(log, styled)
  const text = terminal.toString()
  return visibleOnly ? text.split('\n').slice(terminal.grid.top).join('\n') : text
}

/** Lines of ASCII that fit the width look on a screen as they do in the text. */
function isPlainLines({ text, size }: Stretch): boolean {
  return !new RegExp(`[^ -~\\r\\n]|\\r(?!\\n)|^.{${size.columns + 1}}`, 'm').test(text)
}

/** From the top left of the screen, which is 0 and 0. */
export function cursorOf(log: TerminalLog): { row: number; column: number } {
  const { row, top, column } = played(log, false).grid
  return { row: row - top, column }
}

function played(log: TerminalLog, styled: boolean): Emulator {
  const terminal = new Emulator(
    new CellBudget(log.reduce((sum, { text }) => sum + text.length, 0)),
    log[0].size,
    styled,
  )
  for (const { text, size } of log) {
    terminal.resize(size)
    for (const { 0: token, groups = {} } of text.matchAll(TOKEN)) {
      if (groups.text !== undefined) terminal.print(groups.text)
      else if (groups.parameters !== undefined) terminal.sequence(groups.parameters, groups.command ?? '')
      else terminal.control(token)
    }
  }
  return terminal
}
