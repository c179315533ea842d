import { createStyle, type Style } from '../report/style.js'

export interface ReportOptions {
  /** Plain ASCII in place of emoji and other marks. */
  ascii?: boolean | undefined
  /** By default, on in a terminal unless `NO_COLOR` is set. */
  color?: boolean | undefined
}

export function styleOf({ color = wantsColour(), ascii = false }: ReportOptions = {}): Style {
  return createStyle({ color, ascii })
}

function wantsColour(): boolean {
  const { NO_COLOR, FORCE_COLOR, FORCE_TTY, TERM } = process.env
  if (NO_COLOR) return false
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false'
  // A worker's own stdout is a pipe. FORCE_TTY is how Vitest says that the real one is a terminal.
  return (
    TERM !== 'dumb' &&
    (FORCE_TTY === 'true' || process.stdout instanceof process.getBuiltinModule('node:tty').WriteStream)
  )
}
