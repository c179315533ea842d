// Some lines are the same in every run but for what stands at their edges. Those edges get a tag before the runs
// are compared, so that the lines are then known for the same.
import { hasTag } from '../../language/scanner.js'
import { quoteRegex } from '../../support/quote-regex.js'
import type { Version } from './version.js'

/** Test runners add a time to a line only if it was slow. */
const ENDINGS = [
  { regex: / \([\d.]+ ?m?s\)$/, tag: String.raw`<< /(?: \([\d.]+ ?m?s\))?/ >>` },
  { regex: / [\d.]+m?s$/, tag: String.raw`<< /(?: [\d.]+m?s)?/ >>` },
]
const BULLET = /^\s*[^\p{L}\p{N}\s[({<]+ /u

export const OPTIONAL_ENDINGS: readonly string[] = ENDINGS.map(({ tag }) => tag)

export function withTaggedEdges(versions: readonly Version[]): Version[] {
  const runs = versions.map(({ lines }) => [...lines])
  for (const ending of ENDINGS) tagEndings(runs, ending)
  tagBrackets(runs)
  return versions.map((version, run) => ({ ...version, lines: runs[run] as string[] }))
}

function tagEndings(runs: string[][], { regex, tag }: (typeof ENDINGS)[number]): void {
  const ended = runs.map(
    (lines) => new Set(lines.flatMap((line) => (regex.test(line) ? line.replace(regex, '') : []))),
  )
  const varying = runs.flatMap((lines, run) =>
    lines.filter(
      (line) => line.trim() !== '' && !ended[run]?.has(line) && ended.some((stems) => stems.has(line)),
    ),
  )
  // Any other item of the same list may be slow next time.
  const kindOf = (stem: string): string => BULLET.exec(stem)?.[0] ?? stem
  const kinds = new Set(varying.map(kindOf))
  for (const lines of kinds.size > 0 ? runs : []) {
    lines.forEach((line, at) => {
      const stem = line.replace(regex, '')
      if (kinds.has(kindOf(stem))) lines[at] = stem + tag
    })
  }
}

/** A list with one item on each line, whose brackets share a line with the first item and with the last. */
interface BracketedList {
  readonly from: number
  readonly opening: string
  readonly items: readonly string[]
  readonly closing: string
}

function tagBrackets(runs: string[][]): void {
  const lists = runs.map(bracketedLists)
  lists[0]?.forEach((first, nth) => {
    const all = lists.map((own) => own[nth])
    const contents = (list?: BracketedList): string =>
      JSON.stringify([list?.opening, list?.closing, list && shapesOf(list).sort()])
    if (all.some((list) => contents(list) !== contents(first))) return
    if (all.every((list) => list && shapesOf(list).join('\n') === shapesOf(first).join('\n'))) return
    const [before, after] = [
      `<< /${quoteRegex(first.opening)}| */ >>`,
      `<< /,|${quoteRegex(first.closing)}/ >>`,
    ]
    all.forEach((list, run) => {
      for (const [at, item] of list?.items.entries() ?? [])
        (runs[run] as string[])[(list?.from ?? 0) + at] = before + item + after
    })
  })
}

/** The items without their ids and times. */
function shapesOf({ items }: BracketedList): string[] {
  return items.map((item) => item.replace(/[\w:.-]{6,}/g, (word) => (/\d/.test(word) ? '' : word)))
}

function bracketedLists(lines: readonly string[]): BracketedList[] {
  const lists: BracketedList[] = []
  for (let from = 0; from < lines.length; from++) {
    const line = lines[from] as string
    const open = line.endsWith(',') ? unmatched(line).lastOpen : undefined
    if (open === undefined || open >= line.length - 2) continue
    let last = from + 1
    while (lines[last]?.endsWith(',') && unmatched(lines[last] as string).firstClose === undefined) last++
    const close = unmatched(lines[last] ?? '').firstClose
    const [opening, closing] = [line.slice(0, open + 1), lines[last]?.slice(close) ?? '']
    if (close && !hasTag(opening + closing)) {
      const middle = lines.slice(from + 1, last).map((item) => item.slice(0, -1))
      const items = [line.slice(open + 1, -1), ...middle, lines[last]?.slice(0, close) ?? '']
      lists.push({ from, opening, closing, items: items.map((item) => item.trimStart()) })
    }
    from = last - 1
  }
  return lists
}

/** Where a line opens a bracket that it does not close, and closes one that it has not opened. */
function unmatched(line: string): { lastOpen: number | undefined; firstClose: number | undefined } {
  const open: number[] = []
  let firstClose: number | undefined
  for (const { 0: mark, index } of line.matchAll(/"(?:[^"\\]|\\.)*"|[[\]{}]/g)) {
    if (mark === '[' || mark === '{') open.push(index)
    else if (mark.length === 1 && open.pop() === undefined) firstClose ??= index
  }
  return { lastOpen: open.at(-1), firstClose }
}
