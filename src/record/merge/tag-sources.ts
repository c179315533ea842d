// Says which missing rule gives its tags to which new line. Mostly that is the rule in its place, but a line
// that has moved takes its tags along, whether or not it has also changed.
import type { Audit } from '../../engine/align/audit.js'
import { bigramsOf, similarity } from '../../engine/align/similarity.js'
import { capturedTexts } from '../../engine/captures.js'
import { groupRules } from '../../engine/match-table.js'
import { fits } from '../../engine/rule.js'
import { type Golden, type GoldenRule, isGoldenRule } from '../../language/compile.js'
import { type KeptTags, keepTags } from './keep-tags.js'

interface TagSource {
  readonly rule: GoldenRule
  /** Absent where the rule fits the line as it is. */
  readonly kept?: KeptTags
}

/** Looking for lines that have both moved and changed compares every rule with every line. */
const MAX_COMPARISONS = 250_000
const MAX_CANDIDATES = 3
/** How similar a line must be to count as a rule that moved. This is stricter than for a line in place. */
const MOVED = 0.6

/** For each line of output, the rule whose tags it gets. No rule is used twice. */
export function tagSources(audit: Audit, golden: Golden): Map<number, TagSource> {
  const bindings = new Map(audit.captures)
  const textAt = (line: number): string => audit.lines[line]?.text as string
  const tagged = audit.missing.flatMap(({ rule, nearest }) =>
    isGoldenRule(rule) && rule.pieces.some(({ kind }) => kind !== 'text') ? { rule, nearest } : [],
  )
  // A rule with a block stays where it is, so its line can take no other.
  const reserved = new Set(tagged.filter(({ rule }) => hasBlock(rule)).map(({ nearest }) => nearest))
  const lines = audit.lines.flatMap(({ status }, line) =>
    status === 'unexpected' && !reserved.has(line) ? line : [],
  )
  const movable = tagged.map(({ rule }) => rule).filter((rule) => canMove(rule, golden))

  const sources = new Map<number, TagSource>()
  const used = new Set<GoldenRule>()
  const give = (rule: GoldenRule, line: number, kept?: KeptTags): void => {
    const captures = [...(kept?.captures ?? capturedTexts(rule, textAt(line), bindings))]
    if (used.has(rule) || sources.has(line)) return
    if (captures.some(([name, text]) => (bindings.get(name) ?? text) !== text)) {
      if (kept) give(rule, line, keepTags(rule, textAt(line), bindings))
      return
    }
    if (!kept && !fits(rule, textAt(line), new Map(captures))) return
    for (const [name, text] of captures) bindings.set(name, text)
    sources.set(line, kept ? { rule, kept } : { rule })
    used.add(rule)
  }

  const { members, index } = groupRules(movable.filter(isMoreThanWildcards))
  const unused = members.map((rules) => rules.toReversed() as GoldenRule[])
  for (const line of members.length > 0 ? lines : []) {
    const group = index.matching(textAt(line), bindings).find((at) => unused[at]?.length)
    if (group !== undefined) give(unused[group]?.pop() as GoldenRule, line)
  }

  const offers: { rule: GoldenRule; line: number; kept: KeptTags; alike: number }[] = []
  for (const { rule, nearest: line } of tagged) {
    if (line === undefined || used.has(rule) || sources.has(line)) continue
    const kept = keepTags(rule, textAt(line), bindings)
    if (kept.keepsAll || kept.unsure || hasBlock(rule)) give(rule, line, kept)
    else offers.push({ rule, line, kept, alike: 1 })
  }

  const rules = movable.filter((rule) => !used.has(rule))
  const free = lines.filter((line) => !sources.has(line))
  if (rules.length > 0 && rules.length * free.length <= MAX_COMPARISONS) {
    const others = free.map((line) => ({ line, bigrams: bigramsOf(textAt(line)) }))
    for (const rule of rules) {
      const own = bigramsOf(rule.pattern)
      const nearest = others
        .map(({ line, bigrams }) => ({ line, alike: similarity(own, bigrams) }))
        .filter(({ alike }) => alike >= MOVED)
        .sort((a, b) => b.alike - a.alike)
      for (const { line, alike } of nearest.slice(0, MAX_CANDIDATES))
        offers.push({ rule, line, alike, kept: keepTags(rule, textAt(line), bindings) })
    }
  }
  offers.sort((a, b) => b.kept.marks.length - a.kept.marks.length || b.alike - a.alike)
  for (const { rule, line, kept } of offers) if (kept.marks.length > 0) give(rule, line, kept)
  return sources
}

export function hasBlock({ pieces }: Pick<GoldenRule, 'pieces'>): boolean {
  return pieces.some(({ kind }) => kind === 'inert')
}

/** A line that is only a wildcard fits anything, which is no sign that it has moved. */
function isMoreThanWildcards({ pieces }: GoldenRule): boolean {
  return pieces.some((piece) => piece.kind !== 'any' && (piece.kind !== 'text' || piece.text.trim() !== ''))
}

/** A value inside a block may need that block's variables. */
function canMove(rule: GoldenRule, { nesting }: Golden): boolean {
  const needsBlock = nesting?.[rule.first]?.depth && rule.pieces.some(({ kind }) => kind === 'value')
  return !rule.fixed && !hasBlock(rule) && !needsBlock
}
