import { linkCaptures } from '../capture-links.js'
import { CaptureTally } from '../captures.js'
import { type Bindings, UNBOUND } from '../line-pattern.js'
import { MatchTable } from '../match-table.js'
import {
  type BlockPart,
  isBlock,
  lineCount,
  literalRule,
  rulesOf,
  type Sequence,
  type Skip,
  type Step,
} from '../rule.js'
import { indexOf } from '../rule-index.js'
import type { Placement } from '../sequence.js'
import type { Match } from '../verdict.js'
import type { Audit, AuditLine, Missing } from './audit.js'
import { align } from './pair-lines.js'
import { type AdditionsByBlock, placeRules } from './place-rules.js'
import { bigramsOf, SIMILAR, similarity } from './similarity.js'

/** Audits the match or, without one, the closest alignment. The diff and the merge both read the result. */
export function auditSequence(sequence: Sequence, lines: readonly string[], match?: Match): Audit {
  if (match) return auditPlacement(new MatchTable(sequence, lines, match.captures), match.placement())

  const slack = Math.abs(lines.length - sequence.steps.reduce((sum, step) => sum + lineCount(step), 0))
  // Each capture gets the text that most of its lines give it. If any line disagrees, align again.
  for (let table = new MatchTable(sequence, lines, UNBOUND); ; ) {
    const { placement, additions } = placeRules(align(table))
    const { bindings, consistent } = bindCaptures(table, placement)
    // In an unordered block, a rule with unbound captures may be on the wrong line, so guess them afresh.
    const linked =
      !consistent && table.bindings === UNBOUND ? linkCaptures(sequence, lines, placement, slack) : []
    table = new MatchTable(sequence, lines, new Map([...bindings, ...linked]))
    if (consistent) return auditPlacement(table, placement, additions)
  }
}

function bindCaptures(table: MatchTable, placement: Placement): { bindings: Bindings; consistent: boolean } {
  const tally = new CaptureTally()
  for (const [rule, line] of placement) tally.add(rule, table.text(line), table.bindings)
  const fromSteps = tally.commonestTexts()
  const taken = new Set(table.sequence.optional.length > 0 ? placement.values() : [])
  table.lines.forEach((text, line) => {
    const rule = taken.has(line) ? undefined : table.optionalRule(line)
    if (rule) tally.add(rule, text, table.bindings)
  })
  const bindings = new Map([...table.bindings, ...tally.commonestTexts(), ...fromSteps])
  return { bindings, consistent: tally.firstConflict() === undefined }
}

/** For each line of `before`, the line of `after` that is the same or its changed form, or -1. */
export function alignTexts(before: readonly string[], after: readonly string[]): Int32Array {
  return align(new MatchTable({ steps: before.map(literalRule), optional: [], refused: [] }, after, UNBOUND))
    .pairs
}

function auditPlacement(table: MatchTable, placement: Placement, additions?: AdditionsByBlock): Audit {
  const { steps, refused } = table.sequence
  const lines = new Array<AuditLine>(table.lines.length)
  const missing: Missing[] = []
  let next = 0
  let skip: Skip | undefined

  /** Marks each line before `end` that has no rule as optional or unexpected. */
  const auditUnplacedLines = (end: number, step: number, inside: boolean): void => {
    for (; next < end; next++) {
      if (lines[next]) continue
      const text = table.text(next)
      const by = skip ?? table.optionalRule(next)
      lines[next] = by
        ? { text, status: 'optional', by }
        : {
            text,
            status: 'unexpected',
            gap: { step, inside },
            addition: inside ? additions?.get(steps[step] as Step)?.get(next) : undefined,
          }
    }
    skip = undefined
  }

  steps.forEach((step, at) => {
    if (step.kind === 'skip') skip = step
    let first = Number.POSITIVE_INFINITY
    let end = -1
    const absent = []
    const missingBefore = missing.length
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
      const belongs = belongsTo(table, step, additions)
      while (!skip && first > next && belongs(first - 1)) first--
      auditUnplacedLines(first, at, false)
      const limit = isBlock(step) ? nextPlacedLine(table, placement, at + 1) : end
      while (end < limit && belongs(end)) end++
      auditUnplacedLines(end, at, true)
    }
    for (const rule of absent) missing.push({ rule, at: next })
    if (isBlock(step) && step.parts)
      for (const one of withParts(missing.splice(missingBefore), step.parts, placement)) missing.push(one)
  })
  auditUnplacedLines(lines.length, steps.length, false)

  const refusals = indexOf(refused)
  table.lines.forEach((text, line) => {
    const by = refusals.first(text, table.bindings)
    if (by) lines[line] = { text, status: 'refused', by }
  })
  return { lines, missing, captures: table.bindings }
}

/** Gives each missing rule its part. One that has no line is shown beside the lines of its part. */
function* withParts(
  missing: readonly Missing[],
  parts: readonly BlockPart[],
  placement: Placement,
): Generator<Missing> {
  const byRule = new Map(missing.map((one) => [one.rule, one]))
  for (const part of missing.length > 0 ? parts : []) {
    let at = part.map((rule) => placement.get(rule)).find((line) => line !== undefined)
    for (const rule of part) {
      const one = byRule.get(rule)
      if (one) yield { ...one, part, at: one.nearest ?? at ?? one.at }
      if (placement.has(rule)) at = (placement.get(rule) as number) + 1
    }
  }
}

const SAMPLED_MEMBERS = 50
const never = (): boolean => false

/** Returns a test for whether a line beside a block should join it, as an addition or as one like its rules. */
function belongsTo(table: MatchTable, step: Step, additions?: AdditionsByBlock): (line: number) => boolean {
  if (!isBlock(step)) return never
  if (step.parts) return (line) => Boolean(additions?.get(step)?.has(line) || table.optionalRule(line))
  const allBigrams = step.rules.slice(0, SAMPLED_MEMBERS).map((rule) => bigramsOf(rule.pattern))
  return (line) => {
    const bigrams = bigramsOf(table.text(line))
    return allBigrams.some((member) => similarity(member, bigrams) >= SIMILAR)
  }
}

/** The first line placed by a step from `from` on, or 0 if a skip comes first, as it may cover any line. */
function nextPlacedLine({ sequence, lines }: MatchTable, placement: Placement, from: number): number {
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
