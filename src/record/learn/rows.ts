// Lays the runs side by side: which lines keep their place, which change order, and which come and go.
import { append } from '../../support/multimap.js'
import type { LineToken } from '../varying-tokens.js'
import { groupBy, haveOneCount } from './agreement.js'
import type { RunLine } from './line-shapes.js'
import { type Block, keysOf, Order } from './order.js'
import {
  blockOf,
  continues,
  joined,
  markedRecords,
  type RecordList,
  unmarkedRecords,
  widen,
} from './records.js'
import { tasksAround } from './tasks.js'

/** What becomes one line of the golden: a line of each run, or for an optional line all that are like it. */
export type Row = readonly RunLine[]

/** A row with its tags. */
export interface LearntLine {
  /** The line of the first run. The places of the tokens are in this text. */
  readonly text: string
  readonly row: Row
  /** What gets a tag. */
  readonly tokens: LineToken[]
  /** The numbers and times that are the same in every run. */
  readonly constants: readonly LineToken[]
}

/** What a golden is made of. Its lines are rows at first, and get their tags later. */
export type Piece<Line> =
  | { readonly kind: 'line'; readonly line: Line }
  | { readonly kind: 'optional'; readonly line: Line; readonly counts: readonly number[] }
  | { readonly kind: Block['kind']; readonly parts: readonly (readonly Line[])[] }

/** A place where the runs cannot be brought under one golden. */
export interface Difference {
  readonly reason?: string
  readonly texts: readonly string[]
}

type Runs = readonly (readonly RunLine[])[]

const TROUBLE =
  /(?<![a-z])(?:err(?:ors?)?|warn(?:ings?)?|fail(?:s|ed|ures?|ing)?|fatal|panic|critical|denied|refused|cannot|could not|unable|unhandled|uncaught|timed out|deprecated)(?![a-z])|[a-z](?:error|exception|warning)\b|\bexception|"level":[456]0|[✖✗✘×⚠]/i

export function piecesOf(runs: Runs): { pieces: Piece<Row>[]; differences: Difference[] } {
  requireSteadyLines(runs)
  const order = new Order(runs.map((lines) => lines.filter(({ key }) => key !== undefined)))
  const { optional, differences } = linesThatComeAndGo(runs, order.first.length)
  const blocks = new Map(blocksOf(order).map((block) => [block.from, block]))
  const pieces: Piece<Row>[] = []
  for (let place = 0; place <= order.first.length; ) {
    const block = blocks.get(place)
    const end = block?.to ?? place + 1
    // An optional line counts anywhere. It is written where it was first seen, but outside any block.
    for (let gap = place; gap < end; gap++) pieces.push(...(optional.get(gap) ?? []))
    if (block) pieces.push({ kind: block.kind, parts: rowsOf(block) })
    else if (place < order.first.length) pieces.push({ kind: 'line', line: order.linesAt(place) })
    place = end
  }
  return { pieces, differences }
}

export function linesOf<Line>(piece: Piece<Line>): readonly Line[] {
  return 'parts' in piece ? piece.parts.flat() : [piece.line]
}

/** Each shuffle becomes the strictest kind of block that explains it. */
function blocksOf(order: Order): Block[] {
  const blocks: Block[] = []
  const lists: RecordList[] = []
  const explain = <Found extends Block | RecordList>(
    into: Found[],
    find: (shuffle: Order['shuffles'][0]) => Found | undefined,
  ): void => {
    for (const shuffle of order.shuffles) {
      const found = order.isFree(shuffle.from) && find(shuffle)
      if (!found) continue
      order.take(found)
      into.push(found)
    }
  }
  explain(blocks, (shuffle) => tasksAround(order, shuffle, true))
  explain(lists, (shuffle) => markedRecords(order, shuffle))
  explain(blocks, (shuffle) => tasksAround(order, shuffle, false))
  explain(lists, (shuffle) => unmarkedRecords(order, shuffle))

  const widened: RecordList[] = []
  for (const list of lists.sort((a, b) => a.from - b.from)) {
    const wide = widen(order, list)
    order.take(wide)
    const previous = widened.at(-1)
    if (previous && continues(order, previous, wide)) widened[widened.length - 1] = joined(previous, wide)
    else widened.push(wide)
  }
  for (const list of widened) order.take(list)
  return [...blocks, ...widened.map((list) => blockOf(order, list))]
}

/** Pairs each part of the first run with its like in the others. Parts with the very same text go together. */
function rowsOf({ parts }: Block): Row[][] {
  const textOf = (part: readonly RunLine[]): string => `\n${part.map(({ text }) => text).join('\n')}`
  const rows = new Map<readonly RunLine[], Row[]>()
  for (const sameKeys of groupBy(parts, keysOf).values()) {
    const byText = groupBy(sameKeys[0]?.length === 1 ? [] : sameKeys, textOf)
    const nameOf = (part: RunLine[]): string =>
      byText.size > 0 && haveOneCount(byText.get(textOf(part)) ?? []) ? textOf(part) : ''
    for (const same of groupBy(sameKeys, nameOf).values()) {
      same[0]?.forEach((part, nth) => {
        rows.set(
          part,
          part.map((_, at) => same.map((own) => own[nth]?.[at] as RunLine)),
        )
      })
    }
  }
  return (parts[0] ?? []).map((part) => rows.get(part) as Row[])
}

/** For each line without a key, how many lines with one come before it. */
function gapsOf(runs: Runs): Map<RunLine, number> {
  const gaps = new Map<RunLine, number>()
  for (const lines of runs) {
    let gap = 0
    for (const line of lines) {
      if (line.key === undefined) gaps.set(line, gap)
      else gap++
    }
  }
  return gaps
}

function withoutKeys(runs: Runs): RunLine[][] {
  return runs.map((lines) => lines.filter(({ key }) => key === undefined))
}

/** Where every run has such a line in the same place, one is required there, however many more come and go. */
function requireSteadyLines(runs: Runs): void {
  const gaps = gapsOf(runs)
  for (const [shape, alike] of groupBy(withoutKeys(runs), (line) => line.shape)) {
    if (alike.some((lines) => lines[0]?.repeats)) continue
    const byGap = [...groupBy(alike, (line) => String(gaps.get(line))).values()]
    const steady = byGap.filter(haveOneCount)
    const count = steady.reduce((sum, [lines = []]) => sum + lines.length, 0)
    // One more blank line in some run does not put in doubt the ten that every run has in the same places.
    const areMostlySteady = alike.every(({ length }) => 2 * (length - count) <= count)
    if (areMostlySteady) for (const line of steady.flat(2)) line.key = `${shape} `
    else if (byGap.length === 1 && alike.every(({ length }) => length > 0)) {
      for (const line of alike.flat()) line.repeats = true
      for (const [first] of alike) if (first) first.key = `${shape} `
    }
  }
}

function linesThatComeAndGo(
  runs: Runs,
  last: number,
): { optional: Map<number, Piece<Row>[]>; differences: Difference[] } {
  const gaps = gapsOf(runs)
  const unkeyed = withoutKeys(runs)
  const byShape = groupBy(unkeyed, ({ shape }) => shape)
  const inAllRuns = groupBy(
    runs.map((lines) => lines.filter(({ shape }) => byShape.has(shape))),
    ({ shape }) => shape,
  )
  const differences: Difference[] = []

  // Where two runs each have a line that the other never prints, a word has changed. That is no noise.
  const explained = new Set<RunLine>()
  for (const here of groupBy(unkeyed, (line) => String(gaps.get(line))).values()) {
    const hasOwn = (run: number, other: number): boolean =>
      (here[run] as RunLine[]).some(({ shape }) => byShape.get(shape)?.[other]?.length === 0)
    if (!here.some((_, run) => here.some((_, other) => hasOwn(run, other) && hasOwn(other, run)))) continue
    differences.push({ texts: here.flat().map(({ text }) => text) })
    for (const line of here.flat()) explained.add(line)
  }

  const optional = new Map<number, Piece<Row>[]>()
  for (const [shape, alike] of byShape) {
    const lines = alike.flat()
    const all = inAllRuns.get(shape) as RunLine[][]
    const { text, repeats } = lines[0] as RunLine
    if (lines.some((line) => explained.has(line))) continue
    if (!repeats && TROUBLE.test(text)) {
      differences.push({
        reason: 'this reads as an error or a warning, and only some runs print it',
        texts: [text],
      })
      continue
    }
    const gap = lines.reduce((earliest, line) => Math.min(earliest, gaps.get(line) as number), last)
    const examples = repeats ? all.flat().filter((line) => line.repeats) : lines
    append(optional, gap, {
      kind: 'optional',
      line: examples,
      counts: (repeats ? all : alike).map(({ length }) => length),
    })
  }
  return { optional, differences }
}
