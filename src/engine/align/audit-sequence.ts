import { linkCaptures } from '../capture-links.js'
import { Votes } from '../captures.js'
import { type Bindings, UNBOUND } from '../line-pattern.js'
import { MatchTable } from '../match-table.js'
import { lineCount, literalRule, rulesOf, type Sequence, type Skip, type Step } from '../rule.js'
import { indexOf } from '../rule-index.js'
import type { Placement } from '../sequence.js'
import type { Match } from '../verdict.js'
import type { Audit, AuditLine, Missing } from './audit.js'
import { align } from './pair-lines.js'
import { placeRules } from './place-rules.js'
import { bigramsOf, SIMILAR, similarity } from './similarity.js'

/** The account of a match or, without one, of the closest alignment. The diff and the merge both read it. */
export function auditSequence(sequence: Sequence, lines: readonly string[], match?: Match): Audit {
  if (match) return account(new MatchTable(sequence, lines, match.captures), match.placement())

  const slack = Math.abs(lines.length - sequence.steps.reduce((sum, step) => sum + lineCount(step), 0))
  // Captures take the text that most of their lines give them. If that unsettles a line, all is aligned
  // again.
  for (let table = new MatchTable(sequence, lines, UNBOUND); ; ) {
    const placement = placeRules(align(table))
    const { bindings, settled } = bindCaptures(table, placement)
    // In an unordered block, the first lines that fit open captures are no guide to their texts.
    const linked =
      !settled && table.bindings === UNBOUND ? linkCaptures(sequence, lines, placement, slack) : []
    table = new MatchTable(sequence, lines, new Map([...bindings, ...linked]))
    if (settled) return account(table, placement)
  }
}

function bindCaptures(table: MatchTable, placement: Placement): { bindings: Bindings; settled: boolean } {
  const votes = new Votes()
  for (const [rule, line] of placement) votes.add(rule, table.text(line), table.bindings)
  const fromSteps = votes.winners()
  const taken = new Set(table.sequence.optional.length > 0 ? placement.values() : [])
  table.lines.forEach((text, line) => {
    const rule = taken.has(line) ? undefined : table.optionalRule(line)
    if (rule) votes.add(rule, text, table.bindings)
  })
  const bindings = new Map([...table.bindings, ...votes.winners(), ...fromSteps])
  return { bindings, settled: votes.disputed() === undefined }
}

/** For each line of `before`, the line of `after` that is the same or its changed form, or -1. */
export function alignTexts(before: readonly string[], after: readonly string[]): Int32Array {
  return align(new MatchTable({ steps: before.map(literalRule), optional: [], refused: [] }, after, UNBOUND))
    .pairs
}

function account(table: MatchTable, placement: Placement): Audit {
  const { steps, refused } = table.sequence
  const lines = new Array<AuditLine>(table.lines.length)
  const missing: Missing[] = []
  let next = 0
  let skip: Skip | undefined

  /** Accounts for the lines up to `end` that no rule has taken. */
  const sweep = (end: number, step: number, inside: boolean): void => {
    for (; next < end; next++) {
      if (lines[next]) continue
      const text = table.text(next)
      const by = skip ?? table.optionalRule(next)
      lines[next] = by
        ? { text, status: 'optional', by }
        : { text, status: 'unexpected', gap: { step, inside } }
    }
    skip = undefined
  }

  steps.forEach((step, at) => {
    if (step.kind === 'skip') skip = step
    let first = Number.POSITIVE_INFINITY
    let end = -1
    const absent = []
    for (const rule of rulesOf(step)) {
      const line = placement.get(rule)
      if (line === undefined) {
        absent.push(rule)
        continue
      }
      const text = table.text(line)
      const fitting = table.fits(rule, line)
      lines[line] = fitting ? { text, status: 'expected', by: rule } : { text, status: 'unexpected' }
      if (!fitting) missing.push({ rule, at: line, nearest: line })
      first = Math.min(first, line)
      end = Math.max(end, line + 1)
    }
    if (end >= 0) {
      const belongs = likeAMember(table, step)
      while (!skip && first > next && belongs(first - 1)) first--
      sweep(first, at, false)
      const limit = step.kind === 'unordered' ? nextTaken(table, placement, at + 1) : end
      while (end < limit && belongs(end)) end++
      sweep(end, at, true)
    }
    for (const rule of absent) missing.push({ rule, at: next })
  })
  sweep(lines.length, steps.length, false)

  if (refused.length > 0) {
    table.lines.forEach((text, line) => {
      const by = indexOf(refused).first(text, table.bindings)
      if (by) lines[line] = { text, status: 'refused', by }
    })
  }
  return { lines, missing, captures: table.bindings }
}

const SAMPLED_MEMBERS = 50
const never = (): boolean => false

/** A new line at the edge of an unordered block joins it if it is like one of its lines. */
function likeAMember(table: MatchTable, step: Step): (line: number) => boolean {
  if (step.kind !== 'unordered') return never
  const allBigrams = step.rules.slice(0, SAMPLED_MEMBERS).map((rule) => bigramsOf(rule.pattern))
  return (line) => {
    const bigrams = bigramsOf(table.text(line))
    return allBigrams.some((member) => similarity(member, bigrams) >= SIMILAR)
  }
}

/** The first line that a step from `from` on has taken; 0 where a skip comes first and may take any. */
function nextTaken({ sequence, lines }: MatchTable, placement: Placement, from: number): number {
  for (let at = from; at < sequence.steps.length; at++) {
    const step = sequence.steps[at] as Step
    if (step.kind === 'skip') return 0
    const first = rulesOf(step).reduce(
      (line, rule) => Math.min(line, placement.get(rule) ?? line),
      lines.length,
    )
    if (first < lines.length) return first
  }
  return lines.length
}
