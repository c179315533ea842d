// Says which lines of different runs are the same line, wherever they stand. A line's shape is its text without
// its values. Lines of one shape are told apart by those of their values that every run has.
import { isStructure } from '../../language/golden-text.js'
import { builtInSpan, type NamedSpan, RULING } from '../../language/named-spans.js'
import { readsAsWords, varyingTokens } from '../varying-tokens.js'
import type { Line } from './version.js'

export interface Keyed extends Line {
  shape: string
  /** Absent for a line that the runs have different numbers of. */
  key?: string
  readonly values: string[]
}

const CHUNK = /[\p{L}\p{N}][\p{L}\p{N}_-]*(?:[.,]\d+)*/gu
const LAYOUT = new RegExp(` +|(${RULING})\\1+`, 'g')
const ID = /^(?=.*\d|.{6})[\w-]{4,}$/
/** Where a line's partner is looked for among another run's unmatched lines, from the last one found. */
const NEAR = [...Array(20).keys(), ...Array.from({ length: 20 }, (_, at) => -1 - at)]

let timings: RegExp | undefined

export function keyLines(versions: readonly (readonly Line[])[]): Keyed[][] {
  const chunks = versions.map((lines) => new Set(lines.flatMap(({ text }) => text.match(CHUNK) ?? [])))
  const isEverywhere = (chunk: string): boolean => chunks.every((own) => own.has(chunk))
  const shapes = new Map<string, Keyed>()
  const runs = versions.map((lines) =>
    lines.map(({ text, plain }): Keyed => {
      const known = shapes.get(text) ?? shapeOf(text, isEverywhere)
      shapes.set(text, known)
      return { ...known, plain, values: [...known.values] }
    }),
  )
  for (const lines of runs) numberIds(lines, isEverywhere)
  joinStrayShapes(runs)
  for (const [shape, lines] of group(runs, (line) => line.shape)) {
    if (hasOneCount(lines)) keyByValues(shape, lines)
    else
      for (const [key, same] of group(lines, ({ values }) => `${shape}\n${values.join('\n')}`))
        if (hasOneCount(same)) setKeys(same, () => key)
  }
  return runs
}

function shapeOf(text: string, isEverywhere: (chunk: string) => boolean): Keyed {
  if (isStructure(text)) return { shape: text, values: [], text, plain: undefined }
  timings ??= new RegExp(
    ['datetime', 'time', 'duration'].map((name) => (builtInSpan(name) as NamedSpan).finder.source).join('|'),
    'gu',
  )
  const values: string[] = []
  const untimed = /\d/.test(text) ? text.replace(timings, '\0') : text
  const shape = untimed.replace(CHUNK, (chunk) => {
    const isValue =
      /\d|^[a-f]{7,}$/.test(chunk) || (chunk.length > 3 && !isEverywhere(chunk) && !readsAsWords(chunk))
    if (isValue) values.push(chunk)
    return isValue ? '\0' : chunk
  })
  return { shape: shape.replace(LAYOUT, (run) => run.charAt(0)).trim(), values, text, plain: undefined }
}

/** An id that recurs is known by where it first appears, which other runs have too. */
function numberIds(lines: readonly Keyed[], isEverywhere: (chunk: string) => boolean): void {
  const counts = new Map<string, number>()
  for (const { values } of lines) for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  const [names, seen] = [new Map<string, string>(), new Map<string, number>()]
  for (const { shape, values } of lines) {
    values.forEach((value, at) => {
      if (counts.get(value) === 1 || !ID.test(value) || isEverywhere(value)) return
      if (!names.has(value))
        names.set(value, `${shape}#${seen.set(shape, (seen.get(shape) ?? 0) + 1).get(shape)}`)
      values[at] = names.get(value) as string
    })
  }
}

/** A hash may happen to read as a word, and then its line has another shape in that run. */
function joinStrayShapes(runs: readonly Keyed[][]): void {
  const groups = group(runs, (line) => line.shape)
  const [first = [], ...others] = runs.map((lines) =>
    lines.filter(({ shape }) => !hasOneCount(groups.get(shape) as Keyed[][])),
  )
  const isMissing = ({ shape }: Keyed): boolean =>
    (groups.get(shape) as Keyed[][]).some((lines) => lines.length === 0)
  const last = others.map(() => 0)
  const taken = new Set<Keyed>()
  const areOne = (one: Keyed, other: Keyed): boolean =>
    one.shape === other.shape ||
    Boolean(
      varyingTokens([one.text, other.text]) ??
        varyingTokens([one.plain ?? one.text, other.plain ?? other.text]),
    )
  for (const line of first) {
    const found = others.map((lines, run) => {
      const at = NEAR.map((offset) => (last[run] as number) + offset).find(
        (at) => lines[at] && !taken.has(lines[at]) && areOne(line, lines[at]),
      )
      return at ?? -1
    })
    if (found.includes(-1)) continue
    const all = [line, ...found.map((at, run) => others[run]?.[at] as Keyed)]
    last.splice(0, last.length, ...found)
    const usual = all.find((one) => !isMissing(one)) ?? line
    for (const one of all) taken.add(one)
    for (const one of all.filter(isMissing)) one.shape = usual.shape
  }
}

function keyByValues(shape: string, runs: readonly Keyed[][]): void {
  setKeys(runs, () => shape)
  const [first = []] = runs
  const positions = first.length > 1 ? Math.min(first[0]?.values.length ?? 0, 20) : 0
  for (let at = 0; at < positions; at++) {
    const longer = (line: Keyed): string => `${line.key}\n${line.values[at]}`
    if ([...group(runs, longer).values()].every(hasOneCount)) setKeys(runs, longer)
  }
}

function setKeys(runs: readonly Keyed[][], keyOf: (line: Keyed) => string): void {
  for (const lines of runs) for (const line of lines) line.key = keyOf(line)
}

/** For each name, the lines that have it in each run. */
export function group<Item>(
  runs: readonly (readonly Item[])[],
  nameOf: (item: Item) => string,
): Map<string, Item[][]> {
  const groups = new Map<string, Item[][]>()
  runs.forEach((items, run) => {
    for (const item of items) {
      const name = nameOf(item)
      if (!groups.has(name))
        groups.set(
          name,
          runs.map(() => []),
        )
      groups.get(name)?.[run]?.push(item)
    }
  })
  return groups
}

export function hasOneCount(runs: readonly (readonly unknown[])[]): boolean {
  return runs.every(({ length }) => length === runs[0]?.length)
}
