// Guesses where the parts of a block are in an output that does not match it.

import { append } from '../../support/multimap.js'
import { capturesIn } from '../captures.js'
import { literalsOf } from '../line-pattern.js'
import { groupsOf, type MatchTable } from '../match-table.js'
import { type Branch, treeOf } from '../part-tree.js'
import type { Block, BlockPart, Rule } from '../rule.js'
import { bigramsOf, mostSimilar, SIMILAR, similarity, similarityOf } from './similarity.js'

const MAX_COMPARISONS = 250_000
const MAX_STARTS = 20
const WORD = /[\p{L}\p{N}_-]+/gu

/** The records that the lines seem to have, whole or changed, in the order of the lines. */
export function recordsInOrder(table: MatchTable, block: Block, lines: readonly number[]): BlockPart[] {
  const free = new Set(lines)
  const starts = new Map<BlockPart, number>()
  const timesFound = new Map<Branch, number>()
  /** The longest unused record that the lines from `line` on are. */
  const wholeFrom = (branch: Branch, line: number): { branch: Branch; end: number } | undefined => {
    for (const group of free.has(line) ? table.fittingGroups(block, line) : []) {
      const child = branch.children?.get(group)
      const longer = child && wholeFrom(child, line + 1)
      if (longer) return longer
    }
    return (timesFound.get(branch) ?? 0) < (branch.complete?.length ?? 0) ? { branch, end: line } : undefined
  }
  for (const start of lines) {
    const { branch, end = start } = wholeFrom(treeOf(block).root, start) ?? {}
    if (!branch) continue
    const nth = timesFound.get(branch) ?? 0
    starts.set(branch.complete?.[nth] as BlockPart, start)
    timesFound.set(branch, nth + 1)
    for (let line = start; line < end; line++) free.delete(line)
  }

  const changed = (block.parts ?? []).filter((part) => !starts.has(part))
  const guesses = likelyStarts(table, block, changed, free).sort((a, b) => b.score - a.score)
  for (const { part, start, own } of guesses) {
    if (starts.has(part) || 2 * own.filter((line) => free.has(line)).length <= own.length) continue
    starts.set(part, start + own.length / (part.length + 1))
    for (const line of own) free.delete(line)
  }
  return [...starts].sort(([, a], [, b]) => a - b).map(([part]) => part)
}

interface LikelyStart {
  readonly part: BlockPart
  readonly start: number
  readonly score: number
  /** The lines from there that fit their rules, or are like them. */
  readonly own: readonly number[]
}

function likelyStarts(
  table: MatchTable,
  block: Block,
  parts: readonly BlockPart[],
  free: ReadonlySet<number>,
): LikelyStart[] {
  const { members } = groupsOf(block)
  const linesOfGroup = new Map<number, number[]>()
  for (const line of free)
    for (const group of table.fittingGroups(block, line)) append(linesOfGroup, group, line)
  const fitting = new Map<Rule, readonly number[]>()
  for (const [group, lines] of linesOfGroup) for (const rule of members[group] ?? []) fitting.set(rule, lines)
  const triesEveryLine = parts.flat().length * free.size <= MAX_COMPARISONS

  return parts.flatMap((part) => {
    const byRareLines = part.flatMap((rule, at) => {
      const lines = fitting.get(rule) ?? []
      return lines.length <= MAX_STARTS ? lines.map((line) => line - at) : []
    })
    return [...new Set([...byRareLines, ...(triesEveryLine ? free : [])])].flatMap(
      (start): LikelyStart | [] => {
        const own: number[] = []
        let score = 0
        part.forEach((rule, at) => {
          const line = start + at
          if (!free.has(line)) return
          // A line that few rules fit says more, and so does an early one, which is likelier to name its record.
          const points = table.fits(rule, line)
            ? 1 + 1 / (fitting.get(rule)?.length ?? 1)
            : similarityOf(rule.pattern, table.text(line))
          score += points * (1 + 0.3 / (at + 1))
          if (points >= SIMILAR) own.push(line)
        })
        return own.length > 0 ? { part, start, score, own } : []
      },
    )
  })
}

/** The lines of each task. Those under `undefined` belong to none, but lie among the tasks' lines or are like them. */
export function linesByTask(
  table: MatchTable,
  block: Block,
  lines: readonly number[],
): Map<BlockPart | undefined, number[]> {
  const parts = block.parts ?? []
  const { members } = groupsOf(block)
  const places = new Map(parts.flatMap((part) => part.map((rule, index) => [rule, { part, index }] as const)))
  const reached = new Map(parts.map((part) => [part, 0]))
  const unmatched = new Set(block.rules)
  const owners = new Map<number, BlockPart>()
  for (const line of lines) {
    // The task that has least to pass over to take this line, or else one that is already past it.
    const distanceTo = (rule: Rule): number => {
      const { part, index } = places.get(rule) as { part: BlockPart; index: number }
      const ahead = index - (reached.get(part) as number)
      return ahead >= 0 ? ahead : block.rules.length * (unmatched.has(rule) ? 1 : 2) - ahead
    }
    const rules = table.fittingGroups(block, line).flatMap((group) => members[group] ?? [])
    if (rules.length === 0) continue
    const rule = rules.reduce((best, other) => (distanceTo(other) < distanceTo(best) ? other : best))
    const { part, index } = places.get(rule) as { part: BlockPart; index: number }
    owners.set(line, part)
    unmatched.delete(rule)
    reached.set(part, Math.max(reached.get(part) as number, index + 1))
  }

  const labels = labelsOf(parts, table)
  const candidates = [...unmatched].slice(0, MAX_COMPARISONS / Math.max(1, lines.length - owners.size))
  const required = lines.filter((line) => owners.has(line) || !table.optionalRule(line))
  const guesses = required.map((line) => {
    const text = table.text(line)
    const byLabel = (): BlockPart | undefined =>
      text
        .match(WORD)
        ?.map((word) => labels.get(word))
        .find(Boolean)
    const owner = owners.get(line) ?? byLabel() ?? places.get(nearestRule(candidates, text) as Rule)?.part
    return { line, owner, belongs: Boolean(owner ?? nearestRule(block.rules.slice(0, MAX_STARTS), text)) }
  })
  const first = guesses.findIndex(({ belongs }) => belongs)
  const last = guesses.findLastIndex(({ belongs }) => belongs)
  const byTask = new Map<BlockPart | undefined, number[]>()
  for (const { line, owner } of guesses.slice(first, last + 1)) append(byTask, owner, line)
  return byTask
}

/** The words that every line of one task has, and no other task's first line. */
function labelsOf(parts: readonly BlockPart[], { bindings }: MatchTable): Map<string, BlockPart> {
  const wordsOf = ({ pattern }: Rule): string[] =>
    [...literalsOf(pattern), ...capturesIn(pattern).map((name) => bindings.get(name))]
      .join(' ')
      .match(WORD) ?? []
  const having = new Map<string, BlockPart[]>()
  for (const part of parts) for (const word of new Set(wordsOf(part[0] as Rule))) append(having, word, part)
  const labels = new Map<string, BlockPart>()
  for (const [word, [part, other]] of having)
    if (part && !other && part.length > 1 && part.every((rule) => wordsOf(rule).includes(word)))
      labels.set(word, part)
  return labels
}

function nearestRule(rules: readonly Rule[], text: string): Rule | undefined {
  const bigrams = bigramsOf(text)
  return rules[mostSimilar(rules.map(({ pattern }) => similarity(bigramsOf(pattern), bigrams))) ?? -1]
}
