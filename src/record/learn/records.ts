// Finds the lines that stand together in every run, while the groups change places.
//
// A record needs a reason to start where it does, or two that were neighbours by chance would become one. Of the
// reasons that give the same records in every run, the one with the longest records wins.
import { agreeOn } from './agreement.js'
import { indentOf, isBlank, kindOf, wordsOf } from './alike.js'
import type { RunLine } from './line-shapes.js'
import { type Block, keysOf, type Order, type Stretch } from './order.js'

/** A stretch, cut into records. Blank lines between records are left out. */
export interface RecordList extends Stretch {
  /** For each run, its records in its order. */
  readonly records: RunLine[][][]
}

/** Whether `line` starts a record. `before` is the line above it. */
type StartTest = (line: RunLine, before: RunLine) => boolean

/** How far a record may reach out of a shuffle, with lines that all records have in common. */
const MAX_REACH = 100
const MAX_WORDS = 8
const SUMS_UP = /\b(?:all|total|summary|overall)\b/i
const CLOSER = /^[\])}]|^<\//

/** Records that show by their indentation, by blank lines or by a word in their first lines. */
export function markedRecords(order: Order, shuffle: Stretch): RecordList | undefined {
  let earliest = shuffle.from
  while (earliest > shuffle.from - MAX_REACH && order.staysPut(earliest - 1)) earliest--
  const firstList = (testsFor: typeof byWord): RecordList | [] => {
    for (let from = earliest; from <= shuffle.from; from++) {
      for (const starts of testsFor(order, from)) {
        const list = cut(order, from, shuffle, starts)
        if (list && recordLength(list) > 1) return list
      }
    }
    return []
  }
  return [byIndentation, byBlankLine, byWord]
    .flatMap(firstList)
    .sort((a, b) => recordLength(b) - recordLength(a))[0]
}

/** The average. The longer the records, the more stays checked. */
function recordLength({ records: [own = []] }: RecordList): number {
  return own.flat().length / own.length
}

/** Where nothing marks a record: lines that always follow each other and are not of one kind, or else single lines. */
export function unmarkedRecords(order: Order, shuffle: Stretch): RecordList {
  const starts: StartTest = (line, before) =>
    !order.alwaysFollows(before, line) || kindOf([before, line]) !== undefined
  return cut(order, shuffle.from, shuffle, starts, 0) ?? cutAll(order, shuffle, () => true)
}

function byIndentation(order: Order, from: number): StartTest[] {
  const heads = order.linesAt(from)
  const indent = indentOf(heads[0] as RunLine)
  const starts = (line: RunLine): boolean => indentOf(line) <= indent && !CLOSER.test(line.shape)
  return heads.every((head) => indentOf(head) === indent && starts(head)) ? [starts] : []
}

function byBlankLine({ first }: Order, from: number): StartTest[] {
  const followsBlank = first[from - 1] === undefined || isBlank(first[from - 1] as RunLine)
  return followsBlank ? [(_, before) => isBlank(before)] : []
}

function byWord(order: Order, from: number): StartTest[] {
  const [words = [], ...others] = order.linesAt(from).map(({ shape }) => wordsOf(shape).slice(0, MAX_WORDS))
  return words.flatMap((word, at): StartTest | [] =>
    others.every((own) => own[at] === word) ? ({ shape }) => wordsOf(shape)[at] === word : [],
  )
}

/** The shortest list from `from` on that covers the shuffle, if the runs then have the same records. */
function cut(
  order: Order,
  from: number,
  shuffle: Stretch,
  starts: StartTest,
  reach = MAX_REACH,
): RecordList | undefined {
  if (order.linesAt(from).some(isBlank)) return undefined
  let tries = 0
  for (let to = from + 1; tries <= reach; to++) {
    if (to >= shuffle.to && order.canCutAt(to)) {
      const list = cutAll(order, { from, to }, starts)
      if (agreeOn(list.records, keysOf)) return list
      tries++
    }
    if (!order.isFree(to)) return undefined
    for (const lines of order.runs) {
      const [before, line] = [lines[to - 1] as RunLine, lines[to] as RunLine]
      if (isBlank(line)) continue
      // A record that ends before the shuffle has not moved, and one whose lines part in some run is none.
      if (starts(line, before) ? to <= shuffle.from : !order.alwaysFollows(before, line)) return undefined
    }
  }
  return undefined
}

function cutAll({ runs }: Order, { from, to }: Stretch, starts: StartTest): RecordList {
  const records = runs.map((lines) => {
    const own: RunLine[][] = []
    let blanks: RunLine[] = []
    for (let place = from; place < to; place++) {
      const line = lines[place] as RunLine
      if (isBlank(line)) {
        blanks.push(line)
        continue
      }
      const open = own.at(-1)
      if (!open || starts(line, lines[place - 1] as RunLine)) own.push([line])
      else open.push(...blanks, line)
      blanks = []
    }
    return own
  })
  return { from, to, records }
}

/** Adds the neighbours that are of the records' kind. Those have kept their places by chance. */
export function widen(order: Order, list: RecordList): RecordList {
  const known = list.records[0] ?? []
  const isHead = kindOf(known.map(([head]) => head as RunLine))
  if (!isHead || mayBeSteps(known)) return list
  const { first } = order
  const indent = indentOf(known[0]?.[0] as RunLine)
  const openingOf = (line: RunLine): string => `${indentOf(line)} ${wordsOf(line.shape)[0]}`
  const openings = new Set(known.flatMap((record) => record.slice(1).map(openingOf)))
  const isBody = (line: RunLine): boolean =>
    isBlank(line) ||
    (!isHead(line) && (openings.has(openingOf(line)) || (openings.size > 0 && indentOf(line) > indent)))
  // `name:` is like any other word with a colon, so there the lines below must be alike too.
  const isRecord = (head: number): boolean => {
    if (!order.staysPut(head) || !isHead(first[head] as RunLine) || SUMS_UP.test(first[head]?.text ?? ''))
      return false
    const next = first[head + 1]
    return known.some(({ length }) => length === 1) || (next !== undefined && openings.has(openingOf(next)))
  }
  const pass = (place: number, by: number, test: (line: RunLine) => boolean): number => {
    let end = place
    while (order.staysPut(end) && test(first[end] as RunLine)) end += by
    return end
  }
  const hasGaps = first.slice(list.from, list.to).some(isBlank)
  const isGap = (line: RunLine): boolean => hasGaps && isBlank(line)
  const isInside = (line: RunLine): boolean => (isBlank(line) ? hasGaps : isBody(line))

  let { from, to } = list
  while (isRecord(pass(from - 1, -1, isInside))) from = pass(from - 1, -1, isInside)
  while (isRecord(pass(to, 1, isGap))) {
    to = pass(pass(to, 1, isGap) + 1, 1, isInside)
    while (isBlank(first[to - 1] as RunLine)) to--
  }
  const [before, after] = [
    { from, to: list.from },
    { from: list.to, to },
  ].map((added) => cutAll(order, added, isHead))
  return joined(joined(before as RecordList, list), after as RecordList)
}

/**
 * Whether these are single lines that differ in a word and show nothing else of running side by side, such as a time
 * or a counter. `run cleanup` after `run api` and `run web` may then be a step that must come last.
 */
function mayBeSteps(records: readonly RunLine[][]): boolean {
  return records.every(({ length, 0: line }) => length === 1 && /^\p{L}[^\0\x02]*$/u.test(line?.shape ?? ''))
}

/** Whether two lists with at most blank lines between them are one. */
export function continues({ first }: Order, list: RecordList, next: RecordList): boolean {
  const heads = ({ records }: RecordList): RunLine[] => (records[0] ?? []).map(([head]) => head as RunLine)
  const between = first.slice(list.to, Math.min(next.from, list.to + 3))
  const hasGaps = first.slice(next.from, next.to).some(isBlank)
  if (between.length > 0 && !(hasGaps && between.length < 3 && between.every(isBlank))) return false
  // A second block with the same lines is a second round, which comes after the first.
  const keys = new Set(list.records[0]?.slice(-100).map(keysOf))
  if (next.records[0]?.every((record) => keys.has(keysOf(record)))) return false
  const isHead = kindOf(heads(next))
  return isHead !== undefined && heads(list).slice(-20).every(isHead)
}

export function joined(list: RecordList, next: RecordList): RecordList {
  list.records.forEach((own, run) => {
    for (const record of next.records[run] ?? []) own.push(record)
  })
  return { from: list.from, to: next.to, records: list.records }
}

/** A blank line joins its record if every record has one on that side. Otherwise it is a part of its own. */
export function blockOf(order: Order, { from, to, records }: RecordList): Block {
  const { runs } = order
  const blanks = runs.map((lines, run) => {
    const inRecords = new Set(records[run]?.flat())
    return lines.slice(from, to).filter((line) => !inRecords.has(line))
  })
  const isSpare = (place: number): boolean => order.staysPut(place) && isBlank(order.first[place] as RunLine)
  const areSeparators = runs.every((lines, run) => {
    let place = from - 1
    return records[run]?.every(({ length, 0: head }) => {
      const fits = lines[place + 1] === head
      place += length + 1
      return fits && (place === to || blanks[run]?.length)
    })
  })
  const isEven = areSeparators && blanks[0]?.length === (records[0]?.length ?? 0) - 1
  const spare = isEven ? [to, from - 1].find(isSpare) : undefined
  if (spare === undefined) {
    const parts = records.map((own, run) => [...own, ...(blanks[run] ?? []).map((blank) => [blank])])
    return { kind: 'unordered', from, to, parts }
  }
  const stretch = spare === to ? { from, to: to + 1 } : { from: from - 1, to }
  order.take(stretch)
  const parts = runs.map((lines, run) => {
    let place = stretch.from
    return (records[run] ?? []).map(({ length }) => {
      place += length + 1
      return lines.slice(place - length - 1, place)
    })
  })
  return { kind: 'unordered', ...stretch, parts }
}
