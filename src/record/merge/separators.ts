// A line that differs only in `/` against `\` holds a path in the form of another system.
import { matchesLine } from '../../engine/line-pattern.js'
import type { GoldenRule } from '../../language/compile.js'
import { patternOf } from '../../language/compile-line.js'
import type { Context } from '../../language/context.js'
import { findMarks, type Mark } from '../../language/find-values.js'
import { JSON_SEP, SEP, SEPARATORS } from '../../language/path-spellings.js'
import { tagsIn } from '../../language/scanner.js'
import type { Piece, Value } from '../../language/template/render.js'
import { hasBlock } from './tag-sources.js'

const SEPARATOR = /\/|\\{1,2}/g
const MAX_SEPARATORS = 100

/** Matches any one of these texts. */
function oneOf(texts: readonly string[]): Value {
  return {
    kind: 'value',
    text: texts[0] as string,
    spellings: { plain: texts, url: texts, windows: false },
    source: '',
  }
}

/**
 * The separators of the golden's line, `source`, that keep it from matching, each with the tag that fits a backslash
 * there. None if anything else differs too.
 */
export function differingSeparators(
  rule: GoldenRule,
  source: string,
  text: string,
  context: Context,
): Mark[] {
  const all = findMarks(source, [{ source: SEP, regex: SEPARATOR }], tagsIn(source))
  if (all.length === 0 || all.length > MAX_SEPARATORS || rule.fixed || hasBlock(rule)) return []
  // What each may be. They all start open, and are then settled one by one.
  const allowed = all.map(() => SEPARATORS)
  const matches = (): boolean => {
    let seen = 0
    const pieces = rule.pieces.flatMap((piece): Piece[] =>
      piece.kind === 'text' && !piece.source
        ? piece.text.split(new RegExp(`(${SEPARATOR.source})`)).map((part, at) => {
            const texts = at % 2 ? allowed[seen++] : undefined
            return texts && texts.length > 1 ? oneOf(texts) : { kind: 'text', text: texts?.[0] ?? part }
          })
        : [piece],
    )
    return matchesLine(patternOf(pieces, context.rules), text)
  }
  if (!matches()) return []
  return all.flatMap((mark, at) => {
    const own = source.slice(mark.start, mark.end)
    const printed = [own, ...SEPARATORS].find((separator) => {
      allowed[at] = [separator]
      return matches()
    })
    const isSlashAgainstBackslash = (own === '/') !== (printed === '/')
    return isSlashAgainstBackslash
      ? { ...mark, source: [own, printed].includes('\\\\') ? JSON_SEP : SEP }
      : []
  })
}
