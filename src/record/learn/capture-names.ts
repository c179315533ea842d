// An id, port or pid that recurs in every run becomes a capture, so that the link is checked.

import { append } from '../../support/multimap.js'
import type { LineToken } from '../varying-tokens.js'
import type { LearntLine } from './rows.js'

const LINKED = /^(?:int|hex|uuid|id|base64)$/
const NO_LABEL = /^(?:a|an|as|at|by|for|from|in|is|of|on|the|to|with|\w+ed|\w+ing|done|start|end)$/

/** `lines` are those that every run has. `golden` holds the names that are taken. */
export function captureNames(
  lines: readonly LearntLine[],
  optional: readonly LearntLine[],
  golden: readonly string[],
): Map<LineToken, string> {
  const byValues = new Map<string, { token: LineToken; text: string }[]>()
  for (const { text, tokens } of lines) {
    for (const token of tokens) {
      // Small numbers agree by chance.
      if (token.differs && LINKED.test(token.kind) && token.values.every(({ length }) => length >= 3))
        append(byValues, token.values.join('\n'), { token, text })
    }
  }
  // An optional line has the values of only some runs.
  const firstUses = new Map(
    optional.length > 0
      ? [...byValues.values()].flatMap(
          (uses) => uses[0]?.token.values.map((value) => [value, uses] as const) ?? [],
        )
      : [],
  )
  for (const line of optional) {
    for (const token of [...line.tokens, ...line.constants].filter(({ kind }) => LINKED.test(kind))) {
      const [uses, ...others] = token.values.map((value) => firstUses.get(value))
      if (!uses?.[0] || others.some((other) => other !== uses)) continue
      const linked = { ...token, span: uses[0].token.span }
      line.tokens.splice(0, line.tokens.length, ...line.tokens.filter((other) => other !== token), linked)
      uses.push({ token: linked, text: line.text })
    }
  }
  const taken = new Set(golden.flatMap((line) => [...line.matchAll(/<<\s*(\w+):/g)].map(([, name]) => name)))
  const counts = new Map<string, number>()
  const names = new Map<LineToken, string>()
  for (const uses of byValues.values()) {
    if (uses.length < 2) continue
    const label = uses.map(({ token, text }) => labelOf(token, text)).find(Boolean) ?? 'id'
    let name = label
    while (taken.has(name)) {
      counts.set(label, (counts.get(label) ?? 1) + 1)
      name = `${label}${counts.get(label)}`
    }
    taken.add(name)
    for (const { token } of uses) names.set(token, name)
  }
  return names
}

function labelOf({ kind, place }: LineToken, text: string): string | undefined {
  const before = text.slice(Math.max(0, place.start - 40), place.start)
  if (kind === 'int' && /(?:localhost|\.\d+|\]):$/.test(before)) return 'port'
  const word = /(?<![A-Za-z\d])([A-Za-z]{2,20})[\s"':=#_.-]{1,4}$/.exec(before)?.[1]?.toLowerCase()
  return word && !NO_LABEL.test(word) ? word : undefined
}
