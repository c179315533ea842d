// After a mismatch, works out which lines belong to which part of a block, and to which of its rules.

import { MatchTable } from '../match-table.js'
import { PartSearch } from '../part-search.js'
import type { Block, BlockPart, Rule } from '../rule.js'
import { UndecidedError } from '../undecided.js'
import type { Addition } from './audit.js'
import { linesByTask, recordsInOrder } from './find-parts.js'
import { align } from './pair-lines.js'
import { areSimilar } from './similarity.js'

interface ClosestPlacement {
  readonly placement: Map<Rule, number>
  /** By line. */
  readonly additions: Map<number, Addition>
}

const SAMPLED_PARTS = 30

/** `lines` are those that the block may take, in order. */
export function placeParts(table: MatchTable, block: Block, lines: readonly number[]): ClosestPlacement {
  const exact = exactPlacement(table, block, lines)
  if (block.kind === 'unordered') {
    // In the order in which the output has the records, they are lines like any others.
    const placement = exact ?? alignInOrder(table, recordsInOrder(table, block, lines).flat(), lines)
    return { placement, additions: additionsToRecords(table, block, lines, placement) }
  }
  if (!exact) return placeTasks(table, block, lines)

  // Lines before or after a whole block may still be new to it.
  const taken = new Set(exact.values())
  if (lines.some((line) => !taken.has(line) && !table.optionalRule(line))) {
    const closest = placeTasks(table, block, lines)
    const fits = (rule: Rule): boolean => table.fits(rule, closest.placement.get(rule) ?? table.lines.length)
    if (block.rules.every(fits)) return closest
  }
  return { placement: exact, additions: new Map() }
}

/** The mismatch may lie elsewhere, and the block be whole. */
function exactPlacement(
  table: MatchTable,
  block: Block,
  lines: readonly number[],
): Map<Rule, number> | undefined {
  const start = lines.find((line) => table.fittingGroups(block, line).length > 0)
  if (start === undefined) return undefined
  const search = new PartSearch(new MatchTable(table.sequence, table.lines, table.bindings), block, start)
  try {
    const end = search.ends().next().value
    return end !== undefined && end <= (lines.at(-1) as number) + 1 ? search.placement() : undefined
  } catch (error) {
    if (error instanceof UndecidedError) return undefined
    throw error
  }
}

/** Aligns some rules, in order, with some lines. */
function alignInOrder(
  table: MatchTable,
  rules: readonly Rule[],
  lines: readonly number[],
): Map<Rule, number> {
  const sequence = { steps: rules, optional: table.sequence.optional, refused: [] }
  const texts = lines.map((line) => table.text(line))
  const placement = new Map<Rule, number>()
  align(new MatchTable(sequence, texts, table.bindings)).pairs.forEach((paired, at) => {
    if (paired >= 0) placement.set(rules[at] as Rule, lines[paired] as number)
  })
  return placement
}

function placeTasks(table: MatchTable, block: Block, lines: readonly number[]): ClosestPlacement {
  const found: ClosestPlacement = { placement: new Map(), additions: new Map() }
  for (const [part, own] of linesByTask(table, block, lines)) {
    const placed = part ? [...alignInOrder(table, part, own)] : []
    for (const [rule, line] of placed) found.placement.set(rule, line)
    const ruleAt = new Map(placed.map(([rule, line]) => [line, rule]))
    let index = 0
    for (const line of own) {
      const rule = ruleAt.get(line)
      if (rule) index = (part as BlockPart).indexOf(rule, index) + 1
      else if (!table.optionalRule(line)) found.additions.set(line, { part, index: part ? index : index++ })
    }
  }
  return found
}

/**
 * New lines between two records are a record of their own if they look like one. Otherwise they join the record
 * above, which is the stricter reading. At the block's edges, lines that look like nothing in it stay outside.
 */
function additionsToRecords(
  table: MatchTable,
  block: Block,
  lines: readonly number[],
  placement: ReadonlyMap<Rule, number>,
): Map<number, Addition> {
  const parts = block.parts ?? []
  const slotAfter = new Map<number, Addition>()
  for (const part of parts) {
    for (const [index, rule] of part.entries())
      if (placement.has(rule)) slotAfter.set(placement.get(rule) as number, { part, index: index + 1 })
  }
  const samples = [...new Set(parts.map(({ length }) => length))]
    .flatMap((length) => parts.filter((part) => part.length === length).slice(0, SAMPLED_PARTS))
    .sort((a, b) => b.length - a.length)
  const isLike = (rule: Rule, line: number): boolean =>
    table.fits(rule, line) || areSimilar(rule.pattern, table.text(line))
  const indentOf = (text: string): number => text.search(/\S/)
  const isRecord = (sample: BlockPart, some: readonly number[]): boolean =>
    some.length === sample.length &&
    indentOf(table.text(some[0] as number)) === indentOf((sample[0] as Rule).source) &&
    sample.some((rule, at) => isLike(rule, some[at] as number))

  const additions = new Map<number, Addition>()
  const addRecord = (record: readonly number[]): void => {
    for (const [index, line] of record.entries()) additions.set(line, { part: undefined, index })
  }
  /** Takes whole records from the end of the lines above the block. */
  const addAbove = (added: number[]): void => {
    for (;;) {
      const sample = samples.find((part) => isRecord(part, added.slice(-part.length)))
      if (!sample) return
      addRecord(added.splice(-sample.length))
    }
  }
  const addBetween = (added: number[], above: Addition, below: Addition | undefined): void => {
    let slot = above
    for (let at = 0; at < added.length; ) {
      const line = added[at] as number
      const sample =
        above.part === below?.part
          ? undefined
          : samples.find((part) => isRecord(part, added.slice(at, at + part.length)))
      if (sample) {
        addRecord(added.slice(at, at + sample.length))
        slot = { part: undefined, index: sample.length }
      } else {
        const isLikeOthers = (): boolean =>
          [...additions.keys()]
            .slice(-SAMPLED_PARTS)
            .some((other) => areSimilar(table.text(other), table.text(line))) ||
          samples.some((part) => part.slice(1).some((rule) => isLike(rule, line)))
        if (!below && !isLikeOthers()) return
        additions.set(line, slot)
      }
      at += sample?.length ?? 1
    }
  }

  let above: Addition | undefined
  let added: number[] = []
  for (const line of lines) {
    const slot = slotAfter.get(line)
    if (slot) {
      if (above) addBetween(added, above, slot)
      else addAbove(added)
      ;[above, added] = [slot, []]
    } else if (!table.optionalRule(line)) added.push(line)
  }
  if (above) addBetween(added, above, undefined)
  return additions
}
