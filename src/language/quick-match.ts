import { capturesIn } from '../engine/captures.js'
import { matchesLine } from '../engine/line-pattern.js'
import { isPart } from './compile-line.js'
import type { Context } from './context.js'
import { withoutPadding } from './golden-text.js'
import { Scanner } from './scanner.js'

/**
 * Most goldens are literal lines, wildcards and spans, and pass. This proves such a pass one line at a time,
 * with nothing compiled or kept. False only means that the engine must decide.
 */
export function matchesLineForLine(
  source: readonly string[],
  lines: readonly string[],
  context: Context,
): boolean {
  let scanner: Scanner | undefined
  return (
    source.length === lines.length &&
    source.every((written, at) => {
      const line = lines[at] as string
      if (!written.includes('<<')) return withoutPadding(written) === line
      scanner ??= new Scanner(context)
      const tokens = scanner.scan(written, at + 1)
      return tokens.every(isPart) && capturesIn(tokens).length === 0 && matchesLine(tokens, line)
    })
  )
}

/** Whether each line stands for its own text and no other. Then `matchesLineForLine` is the whole verdict. */
export function isLiteral(source: readonly string[], context: Context): boolean {
  return (
    context.rules.length === 0 && source.every((line) => !line.includes('<<') && context.plain(line) === line)
  )
}
