// Finds the words that differ between a rule and the line that it failed to match, and adds hints.

import { commonWords, splitWords } from '../engine/align/word-diff.js'
import { fits, type Rule } from '../engine/rule.js'
import { eachStretch, type Range } from '../language/find-values.js'
import { withoutMarkup } from '../normalize/screen/markup.js'
import { safeLine } from '../support/safe-text.js'
import { quoted, type ShownLine } from './row.js'
import type { Style } from './style.js'
import type { MarkedLine, TagsInPair } from './tags-in-pair.js'

/** Says which stretches of a golden's line and of the output stand for the same tags. */
export type TagMarker = (rule: Rule, text: string) => TagsInPair | undefined

interface ShownPair {
  readonly rule: ShownLine
  readonly output: ShownLine
  readonly notes: readonly string[]
}

const LONG_LINE = 5000

export function pairOf(rule: Rule, text: string, style: Style, markTags?: TagMarker): ShownPair {
  const tags = markTags?.(rule, text)
  const before = tags?.rule ?? { text: rule.source, marks: [] }
  const after = tags?.output ?? { text, marks: [] }
  const [removed, added] = changesOf(before, after)
  const notes = [...(tags?.values ?? [])].map(([tag, value]) => `${tag} is ${quoted(value, style)}`)
  return {
    rule: { text: before.text, changes: removed },
    // We do not know what a named pattern's wildcards would cover, so the output gets no highlights there.
    output: { text, changes: tags || typeof rule.pattern === 'string' ? added : [] },
    notes: [
      ...notes,
      ...(tags?.faults ?? []).map((fault) => safeLine(fault)),
      ...colourNotes(before, after),
      ...lookalikeNotes(before.text, text),
      ...spellingNotes(rule, text),
    ],
  }
}

/** Hints for two common mistakes in a named pattern: lost indentation, and four dots. */
export function spellingNotes(rule: Rule, text: string): string[] {
  if (!rule.name) return []
  if (text !== text.trimStart() && fits(rule, text.trimStart())) {
    return [
      'only the indentation differs. A string that starts with a newline is dedented: pass an array of lines to keep it',
    ]
  }
  return /(?<![.\\])\.{4}(?!\.)/.test(rule.source)
    ? ['.... is a wildcard and then a dot. For a dot and then a wildcard, use a RegExp such as /core\\..*/']
    : []
}

function colourNotes(...lines: [MarkedLine, MarkedLine]): string[] {
  if (!lines.some(({ text }) => text.includes('[/]') && text.length < LONG_LINE)) return []
  const [before, after] = lines.map((line) => wordsOf(line).keys.join('')) as [string, string]
  return before !== after && withoutMarkup(before) === withoutMarkup(after)
    ? ['only the colour or style differs']
    : []
}

function lookalikeNotes(rule: string, text: string): string[] {
  const inOne = (regex: RegExp): string | undefined => {
    if (regex.test(rule) === regex.test(text)) return undefined
    return regex.test(rule) ? 'the expected line' : 'the output'
  }
  const [noBreak, carriage, replaced] = [/[\u00a0\u202f]/, /\r/, /\ufffd/].map(inOne)
  return [
    noBreak && `${noBreak} has a no-break space, which is not a plain space`,
    carriage && `${carriage} has a carriage return (\\r)`,
    /<< ?[:@/.](?!.*>>)/.test(rule) && !text.includes('<<') && 'this << opens no tag, as no >> follows it',
    ...screenNotes(text),
    replaced && `${replaced} has U+FFFD, the mark of text that was read in the wrong encoding`,
    rule !== text &&
      rule.normalize() === text.normalize() &&
      'they differ only in Unicode form (NFC against NFD)',
  ].filter((note) => typeof note === 'string')
}

function changesOf(before: MarkedLine, after: MarkedLine): [Range[], Range[]] {
  if (before.text.length + after.text.length > LONG_LINE) return firstDifference(before, after)
  const [old, fresh] = [wordsOf(before), wordsOf(after)]
  const common = commonWords(old.keys, fresh.keys)
  const kept = new Set(common)
  // Lines with no word in common differ throughout, and picking that out adds nothing.
  const shared = old.keys.some((key, at) => (common[at] as number) >= 0 && key.trim() !== '')
  if (!shared) return [[], []]
  const isWildcard = (at: number): boolean => before.marks.length === 0 && inEllipsis(old.keys, at)
  return [
    rangesOf(old.ends, (at) => common[at] === -1 && !isWildcard(at)),
    rangesOf(fresh.ends, (at) => !kept.has(at)),
  ]
}

function inEllipsis(words: readonly string[], at: number): boolean {
  const around = words.slice(Math.max(0, at - 2), at + 3)
  return words[at] === '.' && around.join('').includes('...')
}

function wordsOf({ text, marks }: MarkedLine): { keys: string[]; ends: number[] } {
  const keys: string[] = []
  const ends: number[] = []
  const add = (key: string, length: number): void => {
    keys.push(key)
    ends.push((ends.at(-1) ?? 0) + length)
  }
  const literal = (stretch: string): void => {
    for (const word of splitWords(stretch)) add(word, word.length)
  }
  eachStretch(text, marks, literal, ({ source }, stretch) => add(source, stretch.length))
  return { keys, ends }
}

function rangesOf(ends: readonly number[], changed: (at: number) => boolean): Range[] {
  const ranges: Range[] = []
  ends.forEach((end, at) => {
    if (!changed(at)) return
    const start = ends[at - 1] ?? 0
    ranges.push({ start: ranges.at(-1)?.end === start ? (ranges.pop() as Range).start : start, end })
  })
  return ranges
}

/** Only part of a long line is shown, so one range from the first difference to the last is enough. */
function firstDifference(before: MarkedLine, after: MarkedLine): [Range[], Range[]] {
  let [from, to, next] = [0, 0, 0]
  for (;;) {
    const [tag, taken] = [before.marks[next], after.marks[next]]
    if (tag?.start === from && taken?.start === to && tag.source === taken.source)
      [from, to, next] = [tag.end, taken.end, next + 1]
    else if (from < before.text.length && before.text[from] === after.text[to])
      [from, to] = [from + 1, to + 1]
    else break
  }
  let [end, otherEnd] = [before.text.length, after.text.length]
  while (end > from && otherEnd > to && before.text[end - 1] === after.text[otherEnd - 1])
    [end, otherEnd] = [end - 1, otherEnd - 1]
  return [[{ start: from, end }], [{ start: to, end: otherEnd }]]
}

export function screenNotes(text: string): string[] {
  return /\r.|\x1b\[[\d;?]*[A-KSTfhl]|\x1b\]8;/.test(text)
    ? ["to compare only what a terminal finally shows, set ansi: 'screen'"]
    : []
}
