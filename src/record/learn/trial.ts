// Tries a learnt golden before it is written. It must accept every run, and reject copies of the first run in which
// something is changed that all runs agree on.
//
// The runs are goldens themselves here, so tags that the user wrote count as plain text. What is on trial is only what
// learning has added.

import type { Part } from '../../engine/line-pattern.js'
import { blockOf, type Rule, type Sequence, type Step } from '../../engine/rule.js'
import { Span } from '../../engine/span.js'
import { UndecidedError } from '../../engine/undecided.js'
import { findMatch } from '../../engine/verdict.js'
import { eachStretch, inOrder } from '../../language/find-values.js'
import { isStructure } from '../../language/golden-text.js'
import { type NamedSpan, Spans } from '../../language/named-spans.js'
import { append, getOrCreate } from '../../support/multimap.js'
import type { LineToken } from '../varying-tokens.js'
import { indentOf, isBlank } from './alike.js'
import type { RunLine } from './line-shapes.js'
import type { LearntLine } from './rows.js'
import { type Difference, linesOf, type Piece } from './rows.js'

type Runs = readonly (readonly RunLine[])[]
type CaptureNames = ReadonlyMap<LineToken, string>

/** New texts for some lines of the first run. A line without one is lost. */
type Change = readonly (readonly [line: LearntLine, text: string | undefined])[]

/** Each kind of change is tried as often as it takes to check this many lines. */
const LINES_PER_KIND = 300_000
const [MIN_TRIES, MAX_TRIES] = [3, 100]

export function tryOut(pieces: readonly Piece<LearntLine>[], names: CaptureNames, runs: Runs): Difference[] {
  const sequence = sequenceOf(pieces, names)
  const accepts = (lines: readonly string[]): boolean | undefined => {
    try {
      return findMatch(sequence, lines) !== undefined
    } catch (error) {
      if (error instanceof UndecidedError) return undefined
      throw error
    }
  }
  const texts = runs.map((lines) => lines.map(({ text }) => text))
  const rejected = texts.findIndex((lines) => !accepts(lines))
  if (rejected >= 0)
    return [{ reason: `no golden was found that fits run ${rejected + 1} and the others`, texts: [] }]

  const [first = []] = texts
  const tries = Math.max(MIN_TRIES, Math.min(MAX_TRIES, Math.floor(LINES_PER_KIND / first.length)))
  // Of a line that repeats, another may rightly take the place.
  const required = pieces.flatMap((piece) => (piece.kind === 'optional' ? [] : linesOf(piece)))
  const lines = required.filter(
    ({ text, row }) => !isStructure(text) && !row[0]?.repeats && !isBlank(row[0] as RunLine),
  )
  const withIds = lines.filter(({ tokens }) => tokens.some(isId))
  const blocks = pieces.filter((piece) => 'parts' in piece).map(linesOf)
  const kinds: [what: string, changes: Change[]][] = [
    [
      'if these changed places between their records',
      blocks.flatMap((block) => swapsBetweenRecords(block, runs)),
    ],
    ['if these came in the other order', blocks.flatMap((block) => swapsWithinTasks(block, names))],
    ['with another constant here', spread(lines, tries).flatMap(withConstantAltered)],
    ['without this line', spread(lines, tries).map((line) => [[line, undefined]])],
    ['with a word in place of the id here', spread(withIds, tries).flatMap(withWordForId)],
  ]
  return kinds.flatMap(([what, changes]): Difference | [] => {
    for (const change of spread(changes, tries)) {
      const changed: (string | undefined)[] = [...first]
      for (const [{ row }, text] of change) changed[row[0]?.at ?? 0] = text
      const verdict = accepts(changed.filter((text) => text !== undefined))
      if (verdict)
        return { reason: `the golden would still pass ${what}`, texts: change.map(([{ text }]) => text) }
      // A search that reaches its bound fails the test too, but is too slow to repeat.
      if (verdict === undefined) break
    }
    return []
  })
}

function spread<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items
  return Array.from(
    { length: count },
    (_, at) => items[Math.floor(((at + 0.5) * items.length) / count)] as Item,
  )
}

function isId({ kind, differs }: LineToken): boolean {
  return differs && /^(?:id|hex|uuid|base64)$/.test(kind)
}

function withWordForId(line: LearntLine): Change[] {
  const { start, end } = (line.tokens.find(isId) as LineToken).place
  return ['error', 'undefined', '0'].map((word) => [
    [line, line.text.slice(0, start) + word + line.text.slice(end)],
  ])
}

/** The last number or word that has no tag. */
function withConstantAltered(line: LearntLine): Change[] {
  const { text, tokens } = line
  const isTagged = (at: number): boolean => tokens.some(({ place }) => place.start <= at && at < place.end)
  const at = [...text.matchAll(/[A-Za-z\d]/g)].findLast(({ index }) => !isTagged(index))?.index
  if (at === undefined) return []
  return [[[line, `${text.slice(0, at)}${/\d/.test(text.charAt(at)) ? '9876' : 'qz'}${text.slice(at + 1)}`]]]
}

function swap(one: LearntLine, other: LearntLine): Change {
  return [
    [one, other.row[0]?.text],
    [other, one.row[0]?.text],
  ]
}

/** Pairs of indented lines that stand under different headings, each under the same one in every run. */
function swapsBetweenRecords(block: readonly LearntLine[], runs: Runs): Change[] {
  const inBlock = new Set(block.flatMap(({ row }) => row))
  const families = new Map<RunLine, string>()
  /** The keys of a line's heading and of all that stands under it. */
  const familyOf = (line: RunLine, run: number): string | undefined => {
    const lines = runs[run] as RunLine[]
    let top = line.at - 1
    while (inBlock.has(lines[top] as RunLine) && indentOf(lines[top] as RunLine) >= indentOf(line)) top--
    const heading = lines[top] as RunLine
    if (!inBlock.has(heading)) return undefined
    return getOrCreate(families, heading, () => {
      let end = top + 1
      while (lines[end] && indentOf(lines[end] as RunLine) > indentOf(heading)) end++
      return JSON.stringify(
        lines
          .slice(top, end)
          .map(({ key }) => key)
          .sort(),
      )
    })
  }
  const least = block.reduce(
    (indent, { row }) => Math.min(indent, indentOf(row[0] as RunLine)),
    Number.POSITIVE_INFINITY,
  )
  const byOpening = new Map<string, { line: LearntLine; family: string }>()
  return block.slice(0, 2000).flatMap((line): Change[] => {
    const own = line.row[0] as RunLine
    const [family, ...others] = indentOf(own) > least ? line.row.map(familyOf) : []
    if (family === undefined || others.some((other) => other !== family)) return []
    const opening = /^\s*\S*/.exec(line.text)?.[0] ?? ''
    const last = byOpening.get(opening)
    byOpening.set(opening, { line, family })
    // A swap that leaves the same records as before is no change.
    const isChange = last && last.family !== family && !family.includes(JSON.stringify(last.line.row[0]?.key))
    const rest = (all: string, { row }: LearntLine): string =>
      JSON.parse(all)
        .filter((key: string) => key !== row[0]?.key)
        .join()
    return isChange && rest(last.family, last.line) !== rest(family, line) ? [swap(last.line, line)] : []
  })
}

/** Pairs of lines that share an id, and come in the same order in every run. */
function swapsWithinTasks(block: readonly LearntLine[], names: CaptureNames): Change[] {
  const byName = new Map<string, LearntLine[]>()
  for (const line of block)
    for (const name of new Set(line.tokens.flatMap((token) => names.get(token) ?? [])))
      append(byName, name, line)
  const isBefore = (one: LearntLine, other: LearntLine): boolean =>
    one.row.every(({ at }, run) => at < (other.row[run]?.at ?? 0))
  return [...byName.values()].flatMap((lines): Change[] => {
    // An id on every line is that of the whole program, and one whose lines move is no task's.
    const isTask =
      lines.length < block.length &&
      lines.slice(1).every((line, at) => isBefore(lines[at] as LearntLine, line))
    const [one, other] = lines
    return isTask && one && other && one.row[0]?.key !== other.row[0]?.key ? [swap(one, other)] : []
  })
}

function sequenceOf(pieces: readonly Piece<LearntLine>[], names: CaptureNames): Sequence {
  const spans = new Map<string, Span>()
  const named = new Spans({})
  const spanOf = (source: string): Span =>
    getOrCreate(spans, source, () =>
      source.startsWith('/')
        ? new Span(new RegExp(source.slice(1, -1)))
        : (named.get(source.slice(1)) as NamedSpan).span,
    )
  const ruleOf = ({ text, tokens }: LearntLine): Rule => {
    if (tokens.length === 0) return { kind: 'line', pattern: text, source: text }
    const parts: Part[] = []
    eachStretch(
      text,
      inOrder(tokens.map((token) => ({ ...token.place, token }))),
      (literal) => literal && parts.push({ kind: 'text', text: literal }),
      ({ token }) => parts.push({ kind: 'span', span: spanOf(token.span), capture: names.get(token) }),
    )
    return { kind: 'line', pattern: parts, source: text }
  }
  const steps: Step[] = []
  const optional: Rule[] = []
  for (const piece of pieces) {
    if ('parts' in piece)
      steps.push(
        blockOf(
          piece.kind,
          piece.parts.map((part) => part.map(ruleOf)),
        ),
      )
    else (piece.kind === 'optional' ? optional : steps).push(ruleOf(piece.line))
  }
  return { steps, optional, refused: [] }
}
