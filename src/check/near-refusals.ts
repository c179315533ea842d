// A refused rule that fits no line passes in silence. One that almost fits a line was probably meant to.

import type { AuditLine } from '../engine/align/audit.js'
import { matchesLine, type Part, readLine, UNBOUND } from '../engine/line-pattern.js'
import { fits, type Rule } from '../engine/rule.js'
import { RuleIndex } from '../engine/rule-index.js'
import type { Context } from '../language/context.js'
import { withSingleSpaces } from '../language/pattern-rules.js'
import { type Normalization, normalizeOutput, type Output } from '../normalize/output.js'
import { shownLine, UNNAMED } from '../support/origin.js'
import { quote, safeLine } from '../support/safe-text.js'

const ANY: Part = { kind: 'any' }
const INSIDE_WORD = /^[\p{L}\p{N}]{2}$/u

/** Warns of each refused rule that almost fits a line. `audit` is used to skip lines that other rules expect. */
export function nearRefusals(
  refused: readonly Rule[],
  output: Output,
  settings: Normalization & { readonly context?: Context },
  audit: () => readonly AuditLine[],
): string[] {
  const rules = refused.filter(({ pattern }) => !matchesLine(pattern, ''))
  if (rules.length === 0) return []
  const found = new Map<number, string>()
  const note = (at: number, cause: string, line: string, wayOut: string): void => {
    const { name, line: number, source } = rules[at] as Rule
    const rule = name
      ? `${safeLine(source)} of the pattern "${name}"`
      : `on line ${shownLine(settings.context?.origin ?? UNNAMED, number ?? 0)}`
    if (!found.has(at))
      found.set(at, `the refused rule ${rule} refuses nothing, but ${cause}: ${quote(line)}. ${wayOut}`)
  }

  const widened = new RuleIndex(rules.map((rule) => ({ ...rule, pattern: [ANY, ...partsOf(rule), ANY] })))
  output.lines.forEach((text, line) => {
    for (const at of widened.matching(text)) {
      const rule = rules[at] as Rule
      if (found.has(at) || fits(rule, text)) continue
      const isRegex = partsOf(rule).every(({ kind }) => kind === 'span')
      if (!isRegex && (splitsWord(widened.rules[at] as Rule, text) || audit()[line]?.status === 'expected'))
        continue
      const wildcard = rule.name ? '...' : '<< ... >>'
      const wayOut = isRegex
        ? 'Put .* around it, or ^ and $'
        : `Put ${wildcard} around it, or write a regex with ^ and $`
      note(
        at,
        'fits a part of the line',
        text,
        `A rule matches whole lines. ${wayOut} if that is what you mean.`,
      )
    }
  })

  if (settings.normalize) {
    const wayOut = 'Write the rule as the normalized output has it.'
    const index = new RuleIndex(rules)
    for (const text of normalizeOutput(output.raw, { ...settings, normalize: undefined }).lines) {
      for (const at of index.matching(text)) note(at, 'would before normalize', text, wayOut)
    }
    const spaced = new RuleIndex(settings.normalize === 'whitespace' ? rules.map(withSingleSpaces) : [])
    for (const text of output.lines)
      for (const at of spaced.matching(text)) note(at, 'would with single spaces', text, wayOut)
  }
  return [...found.values()]
}

function partsOf({ pattern }: Rule): readonly Part[] {
  return typeof pattern === 'string' ? [{ kind: 'text', text: pattern }] : pattern
}

function splitsWord({ pattern }: Rule, text: string): boolean {
  const bounds = readLine(pattern as Part[], text, UNBOUND) ?? []
  return [bounds[1], bounds.at(-2)].some((at) => at && INSIDE_WORD.test(text.slice(at - 1, at + 1)))
}
