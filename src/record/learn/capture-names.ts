// An id, port or pid that recurs in every run becomes a capture, so that the link is checked.
import { append } from '../../support/multimap.js'
import type { VaryingToken } from '../varying-tokens.js'
import type { LearntLine } from './padding.js'

const LINKED = /^:(?:int|hex|uuid|id)$/
const NO_LABEL = /^(?:a|an|as|at|by|for|from|in|is|of|on|the|to|with|\w+ed|\w+ing|done|start|end)$/

/** `lines` are those that every run has. `golden` holds the names that are taken. */
export function captureNames(lines: readonly LearntLine[], golden: string): Map<VaryingToken, string> {
  const byValues = new Map<string, { token: VaryingToken; before: string }[]>()
  for (const { text, tokens } of lines) {
    for (const token of tokens) {
      // Small numbers agree by chance.
      if (!LINKED.test(token.span) || token.values.some(({ length }) => length < 3)) continue
      append(byValues, token.values.join('\n'), {
        token,
        before: text.slice(Math.max(0, token.place.start - 40), token.place.start),
      })
    }
  }
  const taken = new Set([...golden.matchAll(/<<\s*(\w+):/g)].map(([, name]) => name))
  const counts = new Map<string, number>()
  const names = new Map<VaryingToken, string>()
  for (const uses of byValues.values()) {
    if (uses.length < 2) continue
    const label = uses.map(({ token, before }) => labelOf(token, before)).find(Boolean) ?? 'id'
    let name = label
    while (taken.has(name)) name = `${label}${counts.set(label, (counts.get(label) ?? 1) + 1).get(label)}`
    taken.add(name)
    for (const { token } of uses) names.set(token, name)
  }
  return names
}

function labelOf({ span }: VaryingToken, before: string): string | undefined {
  if (span === ':int' && /(?:localhost|\.\d+|\]):$/.test(before)) return 'port'
  const word = /(?<![A-Za-z\d])([A-Za-z]{2,20})[\s"':=#_.-]{1,4}$/.exec(before)?.[1]?.toLowerCase()
  return word && !NO_LABEL.test(word) ? word : undefined
}
