// Says which lines of different runs are the same line, wherever they stand.
//
// A line's key is its shape (see line-shapes.ts) with those values put back that all runs agree on. So `shard 1 took 5ms`
// and `shard 2 took 9ms` have one shape and two keys. Every run has each key the same number of times. A line that only
// some runs have, or have more often, gets no key.
import { append, getOrCreate } from '../../support/multimap.js'
import { agreeOn, groupBy, haveOneCount } from './agreement.js'
import { commonChunks, type RunLine, type Runs, shapeLines, VALUE } from './line-shapes.js'
import type { Version } from './version.js'

/** Starts the name that a key gives to an id which several lines share. */
export const LINKED_ID = '\x01'

const ID = /^(?=.*\d|.{6})[\w-]{4,}$/
const MAX_COLUMNS = 20

export function keyLines(versions: readonly Version[]): RunLine[][] {
  const common = commonChunks(versions)
  const runs = shapeLines(versions, common)
  const byShape = [...groupBy(runs, ({ shape }) => shape).values()]
  const keyAll = (): void => {
    for (const lines of byShape) (haveOneCount(lines) ? keyByColumns : keyThoseInEveryRun)(lines, common)
  }
  keyAll()
  if (nameLinkedIds(runs, common)) keyAll()
  // Every run has the same keys. Keeping each once saves memory.
  const keys = new Map<string, string>()
  const shared = (key: string): string => getOrCreate(keys, key, () => key)
  for (const lines of runs) for (const line of lines) line.key &&= shared(line.key)
  return runs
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
