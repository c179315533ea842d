// A line that differs only in `/` against `\` holds a path in the form of another system.
import { matchesLine } from '../../engine/line-pattern.js'
import type { GoldenRule } from '../../language/compile.js'
import { patternOf } from '../../language/compile-line.js'
import type { Context } from '../../language/context.js'
import { findMarks, type Mark } from '../../language/find-values.js'
import { SEP, SEPARATORS } from '../../language/path-spellings.js'
import { tagsIn } from '../../language/scanner.js'
import type { Piece, Value } from '../../language/template/render.js'
import { hasBlock } from './tag-sources.js'

const SEPARATOR = /\/|\\{1,2}/g
const MAX_SEPARATORS = 100
const EITHER: Value = {
  kind: 'value',
  text: '/',
  spellings: { plain: SEPARATORS, url: SEPARATORS, windows: false },
  source: SEP,
}

/** The separators of the golden's line, `source`, that keep it from matching. None if anything else does too. */
export function differingSeparators(
  rule: GoldenRule,
  source: string,
  text: string,
  context: Context,
): Mark[] {
  const all = findMarks(source, [{ source: SEP, regex: SEPARATOR }], tagsIn(source))
  if (all.length === 0 || all.length > MAX_SEPARATORS || rule.fixed || hasBlock(rule)) return []
  const matchesWithout = (free: readonly Mark[]): boolean => {
    let seen = 0
    const pieces = rule.pieces.flatMap((piece): Piece[] =>
      piece.kind === 'text' && !piece.source
        ? piece.text
            .split(new RegExp(`(${SEPARATOR.source})`))
            .map((part, at) =>
              at % 2 && free.includes(all[seen++] as Mark) ? EITHER : { kind: 'text', text: part },
            )
        : [piece],
    )
    return matchesLine(patternOf(pieces, context.rules), text)
  }
  if (!matchesWithout(all)) return []
  let differing = all
  for (const mark of all) {
    const fewer = differing.filter((other) => other !== mark)
    if (matchesWithout(fewer)) differing = fewer
  }
  return differing
}
