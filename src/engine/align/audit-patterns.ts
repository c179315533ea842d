// Audits an output against named patterns. Unlike a golden's steps, each list of rules is matched by itself.

import { UNBOUND } from '../line-pattern.js'
import { MatchTable } from '../match-table.js'
import { fits, literalRule, type Rule } from '../rule.js'
import { RuleIndex } from '../rule-index.js'
import type { Audit, AuditLine, Missing } from './audit.js'
import { align } from './pair-lines.js'
import { type Bigrams, bigramsOf, mostSimilar, similarity } from './similarity.js'

export interface RuleSet {
  readonly optional: readonly Rule[]
  readonly refused: readonly Rule[]
  readonly inOrder: readonly (readonly Rule[])[]
  readonly continuous: readonly (readonly Rule[])[]
}

/** The lines that the `inOrder` and `continuous` rules matched, and the rules that matched none. */
interface RequiredMatches {
  readonly expected: Map<number, Rule>
  /** The empty lines between the lines of a `continuous` block, which are allowed. */
  readonly tolerated: Map<number, Rule>
  readonly missing: Missing[]
}

/** Finding the line most like a missing rule reads every line, so it is done only for this many rules. */
const MAX_NEAREST = 50

export function auditRules(rules: RuleSet, texts: readonly string[]): Audit {
  const { expected, tolerated, missing } = findRequired(rules, texts)
  const refused = new RuleIndex(rules.refused)
  const optional = new RuleIndex(rules.optional)
  const lines = texts.map((text, line): AuditLine => {
    const refusal = refused.first(text)
    if (refusal) return { text, status: 'refused', by: refusal }
    if (expected.has(line)) return { text, status: 'expected', by: expected.get(line) }
    const by = optional.first(text) ?? tolerated.get(line)
    return by ? { text, status: 'optional', by } : { text, status: 'unexpected' }
  })
  return { lines, missing, captures: UNBOUND }
}

export function findRequired(rules: RuleSet, texts: readonly string[]): RequiredMatches {
  const found: RequiredMatches = { expected: new Map(), tolerated: new Map(), missing: [] }
  for (const list of rules.inOrder) findInOrder(list, texts, found)
  for (const list of rules.continuous) findBlock(list, texts, found)
  if (found.missing.length === 0) return found
  const allBigrams = texts.map(bigramsOf)
  const missing = found.missing.map((missed, at) =>
    missed.nearest === undefined && at < MAX_NEAREST
      ? withNearestLine(missed, texts, allBigrams, found)
      : missed,
  )
  return { ...found, missing }
}

function findInOrder(rules: readonly Rule[], texts: readonly string[], found: RequiredMatches): void {
  let from = 0
  for (const rule of rules) {
    let line = from
    while (line < texts.length && !fits(rule, texts[line] as string)) line++
    if (line === texts.length) {
      found.missing.push({ rule, at: from })
      continue
    }
    if (!found.expected.has(line)) found.expected.set(line, rule)
    from = line + 1
  }
}

function findBlock(rules: readonly Rule[], texts: readonly string[], found: RequiredMatches): void {
  for (let start = 0; start < texts.length; start++) {
    const lines = blockAt(rules, texts, start)
    if (!lines) continue
    lines.forEach((line, at) => {
      const rule = rules[at] as Rule
      if (!found.expected.has(line)) found.expected.set(line, rule)
      for (let empty = line + 1; empty < (lines[at + 1] ?? 0); empty++) found.tolerated.set(empty, rule)
    })
    return
  }
  explainBlock(rules, texts, found)
}

/** The line of each rule if the block matches at `start`. Empty lines are passed over where possible. */
function blockAt(rules: readonly Rule[], texts: readonly string[], start: number): number[] | undefined {
  type Path = { readonly line: number; readonly before?: Path }
  if (!fits(rules[0] as Rule, texts[start] as string)) return undefined
  let paths: Path[] = [{ line: start }]
  for (let at = 1; at < rules.length && paths.length > 0; at++) {
    const next = new Map<number, Path>()
    for (const before of paths) {
      let nonEmpty = before.line + 1
      while (texts[nonEmpty] === '') nonEmpty++
      for (const line of [nonEmpty, before.line + 1]) {
        const text = texts[line]
        if (text !== undefined && !next.has(line) && fits(rules[at] as Rule, text))
          next.set(line, { line, before })
      }
    }
    paths = [...next.values()]
  }
  const lines: number[] = []
  for (let path = paths[0]; path; path = path.before) lines.push(path.line)
  return lines.length > 0 ? lines.reverse() : undefined
}

/** For a block that matches nowhere, finds the lines most like it and reports only the rules that differ. */
function explainBlock(rules: readonly Rule[], texts: readonly string[], found: RequiredMatches): void {
  const steps = [{ kind: 'skip' } as const, ...rules, { kind: 'skip' } as const]
  const { pairs } = align(new MatchTable({ steps, optional: [literalRule('')], refused: [] }, texts, UNBOUND))
  let next = -1
  rules.forEach((rule, at) => {
    const line = pairs[at + 1] as number
    if (line < 0) {
      found.missing.push({ rule, at: Math.max(next, 0) })
      return
    }
    const apart = next >= 0 && texts.slice(next, line).some((text) => text !== '')
    if (!fits(rule, texts[line] as string)) found.missing.push({ rule, at: line, nearest: line })
    else if (apart) found.missing.push({ rule, at: next, nearest: line, misplaced: 'block' })
    else if (!found.expected.has(line)) found.expected.set(line, rule)
    if (next >= 0) for (; next < line; next++) if (texts[next] === '') found.tolerated.set(next, rule)
    next = line + 1
  })
}

function withNearestLine(
  missed: Missing,
  texts: readonly string[],
  allBigrams: readonly Bigrams[],
  found: RequiredMatches,
): Missing {
  const elsewhere = texts.findIndex((text, line) => !found.expected.has(line) && fits(missed.rule, text))
  if (elsewhere >= 0) return { ...missed, nearest: elsewhere, misplaced: 'order' }
  const bigrams = bigramsOf(missed.rule.pattern)
  const alike = allBigrams.map((other, line) => (found.expected.has(line) ? 0 : similarity(bigrams, other)))
  return { ...missed, nearest: mostSimilar(alike) }
}
