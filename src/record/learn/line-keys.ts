// Says which lines of different runs are the same line, wherever they stand.
//
// A line's shape is its text without its times and values. Its key is its shape with those values put back that all
// runs agree on. So `shard 1 took 5ms` and `shard 2 took 9ms` have one shape and two keys. Every run has each key the
// same number of times. A line that only some runs have, or have more often, gets no key.
import { isStructure } from '../../language/golden-text.js'
import { builtInSpan, type NamedSpan, RULING } from '../../language/named-spans.js'
import { append, getOrCreate } from '../../support/multimap.js'
import { once } from '../../support/once.js'
import { readsAsWords } from '../random-tokens.js'
import { varyingTokens } from '../varying-tokens.js'
import { agreeOn, groupBy, haveOneCount } from './agreement.js'
import type { Version } from './version.js'

/** One line of one run. */
export interface RunLine {
  text: string
  /** The line as a first recording would have it, if it has hand-written tags. */
  readonly plain: string | undefined
  /** Its index in the run. */
  readonly at: number
  shape: string
  values: readonly string[]
  key: string | undefined
  /** It is the first of some lines that come a varying number of times, or one of the others. */
  repeats: boolean
}

type Runs = readonly (readonly RunLine[])[]

// Goldens hold no control characters, so these can stand in for what is taken out of a line.
export const VALUE = '\0'
/** Starts the name that a key gives to an id which several lines share. */
export const LINKED_ID = '\x01'
const TIME = '\x02'

const CHUNK = /[\p{L}\p{N}][\p{L}\p{N}_-]*(?:[.,]\d+)*/gu
const LAYOUT = new RegExp(` +|(${RULING})\\1+`, 'g')
const ID = /^(?=.*\d|.{6})[\w-]{4,}$/
const MAX_COLUMNS = 20
/** Where a line's partner is looked for among another run's unmatched lines, from the last one found. */
const NEAR = [...Array(20).keys(), ...Array.from({ length: 20 }, (_, at) => -1 - at)]

/** A part of an id may look like a time, as `514d` does in a UUID. So a time must not touch a hyphen. */
const times = once(() => {
  const sources = ['datetime', 'time', 'duration'].map(
    (name) => (builtInSpan(name) as NamedSpan).finder.source,
  )
  return new RegExp(`(?<![\\da-fA-F]{4}-)(?:${sources.join('|')})(?!-[\\da-fA-F]{4})`, 'gu')
})

export function keyLines(versions: readonly Version[]): RunLine[][] {
  const common = commonChunks(versions)
  // Most texts come in every run, and most shapes on many lines. Keeping each once saves much of the memory.
  const strings = new Map<string, string>()
  const shared = (text: string): string => getOrCreate(strings, text, () => text)
  const parsed = new Map<string, ReturnType<typeof shapeOf>>()
  const runs = versions.map(({ lines, plain }, run) =>
    lines.map((text, at): RunLine => {
      const { shape, values } = parsed.get(text) ?? shapeOf(text, common)
      const line = {
        text,
        plain: plain?.[at],
        at,
        shape: shared(shape),
        values,
        key: undefined,
        repeats: false,
      }
      if (run === 0) parsed.set(text, line)
      return line
    }),
  )
  parsed.clear()
  joinStrayShapes(runs)
  const byShape = [...groupBy(runs, ({ shape }) => shape).values()]
  const keyAll = (): void => {
    for (const lines of byShape) (haveOneCount(lines) ? keyByColumns : keyThoseInEveryRun)(lines, common)
  }
  keyAll()
  if (nameLinkedIds(runs, common)) keyAll()
  for (const lines of runs) for (const line of lines) line.key &&= shared(line.key)
  return runs
}

/** The words and numbers that every run has somewhere. */
function commonChunks(versions: readonly Version[]): Set<string> {
  let common: Set<string> | undefined
  for (const { lines } of versions) {
    const own = new Set<string>()
    for (const line of lines)
      for (const chunk of line.match(CHUNK) ?? []) if (common?.has(chunk) ?? true) own.add(chunk)
    common = own
  }
  return common ?? new Set()
}

function shapeOf(text: string, common: ReadonlySet<string>): Pick<RunLine, 'shape' | 'values'> {
  const values: string[] = []
  if (isStructure(text)) return { shape: text, values }
  const untimed = /\d/.test(text) ? text.replace(times(), TIME) : text
  const shape = untimed.replace(CHUNK, (chunk) => {
    const isRandom = chunk.length > 3 && !common.has(chunk) && !readsAsWords(chunk)
    if (!isRandom && !/\d|^[a-f]{7,}$/.test(chunk)) return chunk
    values.push(chunk)
    return VALUE
  })
  // The last item of a list has no comma, whichever item that is.
  const bare = shape.replace(LAYOUT, (run) => run.charAt(0)).replace(/,$/, '')
  return { shape: bare.trim(), values: values.slice() }
}

function keyOf({ shape, values }: RunLine, keeps: (value: string, column: number) => boolean): string {
  let column = -1
  return shape.replaceAll(VALUE, () => {
    const value = values[++column]
    return value !== undefined && keeps(value, column) ? value : VALUE
  })
}

/** For lines of one shape, which every run has the same number of. A column is the nth value of each. */
function keyByColumns(runs: Runs): void {
  const [first = []] = runs
  const agree = (columns: readonly number[]): boolean =>
    agreeOn(runs, ({ values }) => columns.map((column) => values[column]).join('\n'))
  const staysPut = (column: number): boolean =>
    runs.every((lines) => lines.every(({ values }, at) => values[column] === first[at]?.values[column]))
  const all = [...(first[0]?.values.keys() ?? [])].slice(0, MAX_COLUMNS)
  const steady = all.filter(staysPut)
  const moved = all.filter((column) => !steady.includes(column) && agree([column]))

  // Where lines change places, a counter in them stays put. So the columns that move together are tried, and
  // whichever reading keeps the most values checked wins.
  let columns = steady
  for (const start of moved) {
    const together = [start]
    for (const column of [...moved, ...steady])
      if (column !== start && agree([...together, column])) together.push(column)
    if (together.length >= columns.length + Number(columns !== steady)) columns = together
  }
  for (const line of runs.flat()) line.key = keyOf(line, (_, column) => columns.includes(column))

  // One line with a random value does not put the values of all the others in doubt.
  if (columns.length === all.length) return
  const whole = [...groupBy(runs, ({ values }) => values.join('\n')).values()].filter(haveOneCount)
  if (2 * whole.reduce((sum, [lines = []]) => sum + lines.length, 0) < first.length) return
  for (const line of whole.flat(2)) line.key = keyOf(line, () => true)
}

/** For lines of one shape, which the runs have different numbers of. */
function keyThoseInEveryRun(runs: Runs, common: ReadonlySet<string>): void {
  for (const line of runs.flat()) line.key = undefined
  if (countsUp(runs)) {
    for (const line of runs.flat()) line.repeats = true
    for (const [line] of runs) if (line) line.key = line.shape
    return
  }
  const key = (line: RunLine): string =>
    keyOf(line, (value) => common.has(value) || value.startsWith(LINKED_ID))
  for (const [name, same] of groupBy(runs, key))
    if (haveOneCount(same)) for (const line of same.flat()) line.key = name
}

/** Whether these are the rounds of a loop, such as `try 1` and `try 2`, whose number a few runs cannot tell. */
function countsUp(runs: Runs): boolean {
  const counts = runs.map(({ length }) => length)
  const fewest = Math.min(...counts)
  const first = runs[0]?.[0]
  if (!first || fewest === 0 || (fewest > 4 && Math.max(...counts) < 1.5 * fewest)) return false
  const counter = first.values.findIndex((start, column) =>
    runs.every((lines) => lines.every(({ values }, at) => Number(values[column]) === Number(start) + at)),
  )
  // A value that belongs to its round in every run would be lost with the counter.
  const belongsToRound = (_: string, column: number): boolean =>
    column !== counter &&
    fewest > 1 &&
    first.values[column] !== runs[0]?.[1]?.values[column] &&
    agreeOn(
      runs.map((lines) => lines.slice(0, fewest)),
      ({ values }) => values[column] ?? '',
    )
  return counter >= 0 && !first.values.some(belongsToRound)
}

/**
 * An id is different in each run, but the lines that share it are the same. So it is named after those lines, and
 * ids that have the same lines are numbered as they come. Returns whether any was named.
 */
function nameLinkedIds(runs: Runs, common: ReadonlySet<string>): boolean {
  const idsOfRuns = runs.map((lines) => {
    const users = new Map<string, RunLine[]>()
    for (const line of lines)
      for (const value of line.values) if (!common.has(value) && ID.test(value)) append(users, value, line)
    return [...users].filter(([, using]) => using.length > 1)
  })
  const usesOf = ([id, using]: [string, RunLine[]]): string =>
    using
      .flatMap(({ key, values }) => (key === undefined ? [] : `${values.indexOf(id)} ${key}`))
      .sort()
      .join('\n')
  let named = 0
  for (const alike of [...groupBy(idsOfRuns, usesOf).values()].filter(haveOneCount)) {
    for (const ids of alike) {
      ids.forEach(([id, using], at) => {
        for (const line of using)
          line.values = line.values.map((value) => (value === id ? `${LINKED_ID}${named + at}` : value))
      })
    }
    named += alike[0]?.length ?? 0
  }
  return named > 0
}

/** An id may happen to read as a word, or to hold a slash. Its line then has another shape in that run. */
function joinStrayShapes(runs: Runs): void {
  const byShape = groupBy(runs, ({ shape }) => shape)
  const linesLike = ({ shape }: RunLine): RunLine[][] => byShape.get(shape) as RunLine[][]
  const [first = [], ...others] = runs.map((lines) => lines.filter((line) => !haveOneCount(linesLike(line))))
  const isStray = (line: RunLine): boolean => linesLike(line).some(({ length }) => length === 0)
  const areOne = (lines: readonly RunLine[]): boolean =>
    Boolean(
      varyingTokens(lines.map(({ text }) => text)) ??
        varyingTokens(lines.map(({ text, plain }) => plain ?? text)),
    )
  const taken = new Set<RunLine>()
  let last = others.map(() => 0)
  for (const line of first) {
    const nearest = (fits: (other: RunLine) => boolean): (number | undefined)[] =>
      others.map((lines, run) =>
        NEAR.map((offset) => (last[run] as number) + offset).find(
          (at) => lines[at] && !taken.has(lines[at]) && fits(lines[at]),
        ),
      )
    // Two ids may both read as words, and only a third show that they are none.
    const ofSameLength = nearest(({ text }) => text.length === line.text.length)
    const found = nearest((other) => other.shape === line.shape || areOne([line, other])).map(
      (at, run) => at ?? ofSameLength[run],
    )
    if (found.includes(undefined)) continue
    const all = [line, ...found.map((at, run) => others[run]?.[at as number] as RunLine)]
    if (all.some(isStray) && !areOne(all)) continue
    last = found as number[]
    const usual = all.find((one) => !isStray(one)) ?? line
    for (const one of all) taken.add(one)
    for (const one of all.filter(isStray)) {
      // Its values no longer stand where the shape has them, so none of them can tell it from other lines.
      one.values = usual.values.map((value, column) =>
        one.values.includes(value) ? value : `${one.text}${column}`,
      )
      one.shape = usual.shape
    }
  }
}
