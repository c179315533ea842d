// Takes the lines of each run apart. A line's shape is its text without its times and values.
import { isStructure } from '../../language/golden-text.js'
import { builtInSpan, type NamedSpan, RULING } from '../../language/named-spans.js'
import { getOrCreate } from '../../support/multimap.js'
import { once } from '../../support/once.js'
import { readsAsWords } from '../random-tokens.js'
import { varyingTokens } from '../varying-tokens.js'
import { groupBy, haveOneCount } from './agreement.js'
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

export type Runs = readonly (readonly RunLine[])[]

// Goldens hold no control characters, so these can stand in for what is taken out of a line.
export const VALUE = '\0'
const TIME = '\x02'

const CHUNK = /[\p{L}\p{N}][\p{L}\p{N}_-]*(?:[.,]\d+)*/gu
const LAYOUT = new RegExp(` +|(${RULING})\\1+`, 'g')
/** Where a line's partner is looked for among another run's unmatched lines, from the last one found. */
const NEAR = [...Array(20).keys(), ...Array.from({ length: 20 }, (_, at) => -1 - at)]

/** A part of an id may look like a time, as `514d` does in a UUID. So a time must not touch a hyphen. */
const times = once(() => {
  const sources = ['datetime', 'time', 'duration'].map(
    (name) => (builtInSpan(name) as NamedSpan).finder.source,
  )
  return new RegExp(`(?<![\\da-fA-F]{4}-)(?:${sources.join('|')})(?!-[\\da-fA-F]{4})`, 'gu')
})

/** Gives each run's lines, with no keys yet. */
export function shapeLines(versions: readonly Version[], common: ReadonlySet<string>): RunLine[][] {
  // Most texts come in every run, and most shapes on many lines. Keeping each once saves much of the memory.
  const shapes = new Map<string, string>()
  const parsed = new Map<string, ReturnType<typeof shapeOf>>()
  const runs = versions.map(({ lines, plain }, run) =>
    lines.map((text, at): RunLine => {
      const { shape, values } = parsed.get(text) ?? shapeOf(text, common)
      const line = {
        text,
        plain: plain?.[at],
        at,
        shape: getOrCreate(shapes, shape, () => shape),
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
  return runs
}

/** The words and numbers that every run has somewhere. */
export function commonChunks(versions: readonly Version[]): Set<string> {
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
