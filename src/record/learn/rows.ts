// Lays the runs side by side: which lines keep their place, which change order, and which come and go.

import { isStructure } from '../../language/golden-text.js'
import { append } from '../../support/multimap.js'
import { group, hasOneCount, type Keyed, keyLines } from './line-keys.js'
import type { Line, Version } from './version.js'

export type Row =
  /** One line of each run. Rows with the same `block` come in any order. */
  | { readonly kind: 'required'; readonly lines: readonly Line[]; block?: number; readonly inFile?: boolean }
  /** Every instance of a line, from all runs, and how many each run has. */
  | {
      readonly kind: 'optional'
      readonly lines: readonly Line[]
      readonly counts: readonly number[]
      readonly inFile?: boolean
    }
  /** What each run has in a place where they have different lines. */
  | { readonly kind: 'unsettled'; readonly texts: readonly (readonly string[])[] }

type Required = Extract<Row, { kind: 'required' }>

interface Placed extends Keyed {
  /** How many lines that every run has come before it. */
  gap: number
}

export function rowsOf(versions: readonly Version[]): Row[] {
  const all = versions.map(({ lines, plain }) =>
    lines.map((text, at): Line => ({ text, plain: plain?.[at] })),
  )
  const runs = keyLines(all).map((lines) => lines.map((line): Placed => Object.assign(line, { gap: 0 })))
  numberGaps(runs)
  if (keepSteadyLines(runs)) numberGaps(runs)
  const required = requiredRows(runs.map((lines) => lines.filter(({ key }) => key !== undefined)))
  widenBlocks(required)

  const before = new Map<number, Row[]>()
  const add = (gap: number, row: Row): void => {
    let at = gap
    while (required[at]?.block !== undefined && required[at - 1]?.block === required[at]?.block) at--
    append(before, at, row)
  }
  const varying = runs.map((lines) => lines.filter(({ key }) => key === undefined))
  const byShape = group(varying, ({ shape }) => shape)
  for (const [gap, lines] of group(varying, ({ gap }) => String(gap))) {
    if (standInForEachOther(lines, byShape))
      add(Number(gap), { kind: 'unsettled', texts: lines.map((own) => own.map(({ text }) => text)) })
  }
  for (const instances of byShape.values()) {
    const lines = instances.flat()
    add(
      lines.reduce((gap, line) => Math.min(gap, line.gap), required.length),
      { kind: 'optional', lines, counts: instances.map(({ length }) => length) },
    )
  }
  return [...required, undefined].flatMap((row, at) => [...(before.get(at) ?? []), ...(row ? [row] : [])])
}

function numberGaps(runs: readonly Placed[][]): void {
  for (const lines of runs) {
    let gap = 0
    for (const line of lines) line.gap = line.key === undefined ? gap : gap++
  }
}

/** One more blank line in some run does not put in doubt the ten that every run has in the same places. */
function keepSteadyLines(runs: readonly Placed[][]): boolean {
  let kept = false
  const varying = runs.map((lines) => lines.filter(({ key }) => key === undefined))
  for (const [shape, instances] of group(varying, (line) => line.shape)) {
    const steady = [...group(instances, ({ gap }) => String(gap)).values()].filter(hasOneCount)
    const count = steady.reduce((sum, lines) => sum + (lines[0]?.length ?? 0), 0)
    const mostlySteady = instances.every(({ length }) => 2 * (length - count) <= count)
    // A line that repeats in one place, and that no run lacks, must come once.
    const repeats = instances.every(
      (lines) => lines.length > 0 && lines.every(({ gap }) => gap === instances[0]?.[0]?.gap),
    )
    if (!mostlySteady && !repeats) continue
    for (const line of mostlySteady ? steady.flat(2) : instances.map(([first]) => first as Placed))
      line.key = `${shape}\n\n`
    kept = true
  }
  return kept
}

/** Whether two runs each have a line here that the other never prints. That is a change of words, not noise. */
function standInForEachOther(here: readonly Placed[][], byShape: ReadonlyMap<string, Placed[][]>): boolean {
  const hasOwn = (run: number, other: number): boolean =>
    (here[run] as Placed[]).some(({ shape }) => byShape.get(shape)?.[other]?.length === 0)
  return here.some((_, run) => here.some((_, other) => hasOwn(run, other) && hasOwn(other, run)))
}

/** The runs have the same keys. Each shortest stretch over which they have the same keys is a row, or a block. */
function requiredRows(runs: readonly Placed[][]): Required[] {
  const [first = [], ...others] = runs
  const rows: Required[] = []
  const surplus = new Map<string, number>()
  const count = (name: string, by: number): void => {
    const total = (surplus.get(name) ?? 0) + by
    if (total === 0) surplus.delete(name)
    else surplus.set(name, total)
  }
  first.forEach(({ key }, at) => {
    others.forEach((lines, run) => {
      if (lines[at]?.key === key) return
      count(`${run} ${key}`, 1)
      count(`${run} ${lines[at]?.key}`, -1)
    })
    if (surplus.size > 0) return
    const from = rows.length
    if (from === at) rows.push({ kind: 'required', lines: runs.map((lines) => lines[at] as Placed) })
    else
      for (const lines of columnsOf(runs.map((lines) => lines.slice(from, at + 1))))
        rows.push({ kind: 'required', lines, block: from })
  })
  return rows
}

/** In the order of the first run. Of lines with one key, those that are the same in every run go together. */
function columnsOf(runs: readonly Placed[][]): Placed[][] {
  const byText = group(runs, ({ text }) => text)
  const byKey = group(runs, ({ key, text }) =>
    hasOneCount(byText.get(text) as Placed[][]) ? `\0${text}` : (key as string),
  )
  for (const instances of byKey.values()) for (const lines of instances) lines.reverse()
  return (runs[0] as Placed[]).map(({ key, text }) =>
    (byKey.get(`\0${text}`) ?? (byKey.get(key as string) as Placed[][])).map(
      (lines) => lines.pop() as Placed,
    ),
  )
}

/** A line that is like those of a block beside it kept its place by chance. */
function widenBlocks(rows: readonly Required[]): void {
  const wordsOf = (row: Required): string[] => (row.lines[0] as Placed).shape.split(' ')
  const blocks = new Map<number, Required[]>()
  for (const row of rows) if (row.block !== undefined) append(blocks, row.block, row)
  for (const [start, members] of blocks) {
    const block = members[0]?.block as number
    const samples = members.slice(0, 20).map(wordsOf)
    const joins = (row: Required | undefined): row is Required =>
      row !== undefined &&
      !isStructure((row.lines[0] as Line).text) &&
      samples.some((words) => areAlike(words, wordsOf(row)))
    for (let at = start - 1; rows[at]?.block === undefined && joins(rows[at]); at--)
      (rows[at] as Required).block = block
    for (let at = start + members.length; rows[at]?.block === block || joins(rows[at]); at++) {
      const row = rows[at] as Required
      if (row.block === block) continue
      for (const member of blocks.get(row.block ?? -1) ?? [row]) member.block = block
    }
  }
}

/** They differ in one word at most, and share another. */
function areAlike(one: readonly string[], other: readonly string[]): boolean {
  if (one.length !== other.length) return false
  const shared = one.filter((word, at) => word === other[at])
  return shared.length >= one.length - 1 && shared.some((word) => /\p{L}/u.test(word))
}
