// Tells the user what each tag of a learnt golden no longer checks.

import type { Finding } from '../../record/learn/write.js'
import { append } from '../../support/multimap.js'
import type { Origin } from '../../support/origin.js'
import { shownLine } from '../../support/origin.js'
import { safeLine } from '../../support/safe-text.js'

const MAX_VALUES = 4
const MAX_LINES = 8

/** Tags that are alike are listed together, so that a table of timings takes one entry. */
export function describeFindings(findings: readonly Finding[], origin: Origin): string[] {
  const alike = new Map<string, Finding[]>()
  for (const finding of findings)
    append(
      alike,
      `${finding.tag}${finding.unchecked}${finding.token?.kind === 'padding' || finding.token?.differs}`,
      finding,
    )
  return [...alike.values()].flatMap((all) => {
    const { tag, unchecked } = all[0] as Finding
    const lines = [...new Set(all.map(({ line }) => shownLine(origin, line)))]
    const where = `line${lines.length > 1 ? 's' : ''} ${listed(lines.map(String), MAX_LINES)}`
    return [`${where}  ${safeLine(tag)}`, `  no longer checks ${unchecked}${whatWasSeen(all)}`]
  })
}

/** Beside a value that varies, a real change is easy to miss. */
export function describeNewWords(before: string, learnt: string): string[] {
  const wordsOf = (text: string): string[] => text.replace(/<< .*? >>/g, '<<>>').match(/\S+/g) ?? []
  const left = new Map<string, number>()
  for (const word of wordsOf(before)) left.set(word, (left.get(word) ?? 0) + 1)
  const added = new Set<string>()
  for (const word of wordsOf(learnt)) {
    if (!left.get(word) && !word.includes('<<>>')) added.add(safeLine(word.replace(/(?<=.),$/, ''), 60))
    else left.set(word, (left.get(word) ?? 1) - 1)
  }
  return added.size > 0
    ? [`New, and the same in every run, so check that it is right: ${listed([...added], MAX_LINES)}`]
    : []
}

function whatWasSeen(findings: readonly Finding[]): string {
  const tokens = findings.flatMap(({ token }) =>
    token && token.kind !== 'padding' && token.kind !== 'comma' ? token : [],
  )
  if (tokens.length === 0) return ''
  const values = [...new Set(tokens.flatMap((token) => token.values))].map((value) => safeLine(value, 60))
  const why = tokens.some(({ differs }) => differs) ? '' : ' in every run, but that is bound to change'
  return `. It saw ${listed(values, MAX_VALUES)}${why}`
}

function listed(items: readonly string[], most: number): string {
  return [...items.slice(0, most), ...(items.length > most ? ['...'] : [])].join(', ')
}
