import type { Audit } from '../../engine/align/audit.js'
import { capturedTexts } from '../../engine/captures.js'
import { groupRules } from '../../engine/match-table.js'
import { fits } from '../../engine/rule.js'
import { type Golden, type GoldenRule, isGoldenRule } from '../../language/compile.js'

/** For a new line of output, a missing rule from elsewhere that fits it. Its tags move with it. */
export function movedRules(
  audit: Audit,
  golden: Golden,
  bindings: Map<string, string>,
): Map<number, GoldenRule> {
  const movable = audit.missing
    .map(({ rule }) => rule)
    .filter((rule) => isGoldenRule(rule) && canMove(rule, golden) && isTelling(rule))
  const moved = new Map<number, GoldenRule>()
  if (movable.length === 0) return moved
  const { members, index } = groupRules(movable)
  const unused = members.map((rules) => rules.toReversed())
  audit.lines.forEach(({ text, status }, line) => {
    if (status !== 'unexpected') return
    const group = index.matching(text, bindings).find((at) => unused[at]?.length)
    const rule = group === undefined ? undefined : (unused[group]?.pop() as GoldenRule)
    if (!rule) return
    for (const [name, value] of [...capturedTexts(rule, text, bindings)]) bindings.set(name, value)
    if (fits(rule, text, bindings)) moved.set(line, rule)
  })
  return moved
}

/** A line that is only a wildcard fits anything, which is no sign that it has moved. */
function isTelling({ pieces }: GoldenRule): boolean {
  const tagged = pieces.some(({ source }) => source !== undefined)
  return (
    tagged &&
    pieces.some((piece) => piece.kind !== 'any' && (piece.kind !== 'text' || piece.text.trim() !== ''))
  )
}

/** A value inside a block may need that block's variables. */
function canMove({ fixed, pieces, first }: GoldenRule, { nesting }: Golden): boolean {
  return (
    !fixed && !pieces.some(({ kind }) => kind === 'inert' || (kind === 'value' && nesting?.[first]?.depth))
  )
}
