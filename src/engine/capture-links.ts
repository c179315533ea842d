// Blocks with many captures have too many readings to try them all. Two shortcuts look at the texts
// that each line could give a capture: `linkCaptures` guesses the likeliest bindings, and `withPossibleTexts`
// helps to prove that no bindings work.

import { append, getOrCreate } from '../support/multimap.js'
import { capturedTexts, capturesIn, possibleTexts } from './captures.js'
import { type Bindings, type Part, patternKey, UNBOUND } from './line-pattern.js'
import { isBlock, lineCount, type Rule, rulesOf, type Sequence, type Step } from './rule.js'
import type { Placement } from './sequence.js'

/** A rule with captures. The steps before and after it confine it to the lines from `from` up to `to`. */
interface CapturingRule {
  readonly rule: Rule
  readonly names: readonly string[]
  readonly ordered: boolean
  readonly from: number
  readonly to: number
  /** Equal for rules that have the same range of lines and differ only in the names of their captures. */
  readonly shape: string
}

const MAX_WORK = 3_000_000

function capturingRules({ steps }: Sequence, lineTotal: number, slack: number): CapturingRule[] {
  let [before, after] = [0, steps.reduce((sum, step) => sum + lineCount(step), 0)]
  return steps.flatMap((step) => {
    after -= lineCount(step)
    const [from, to] = [Math.max(0, before - slack), Math.min(lineTotal, lineTotal - after + slack)]
    before += lineCount(step)
    return rulesOf(step).flatMap((rule): CapturingRule | [] => {
      const names = capturesIn(rule.pattern)
      if (names.length === 0) return []
      const numbered = (rule.pattern as Part[]).map((part) =>
        part.kind === 'span' && part.capture
          ? { ...part, capture: String(names.indexOf(part.capture)) }
          : part,
      )
      const shape = `${from} ${to}${patternKey(numbered)}`
      return { rule, names, ordered: step.kind === 'line', from, to, shape }
    })
  })
}

/**
 * Guesses texts for the captures of unordered blocks, so that each rule has a line of its own where possible.
 * `placement` has the lines of the ordered rules. `slack` is how many lines may be missing.
 */
export function linkCaptures(
  sequence: Sequence,
  lines: readonly string[],
  placement: Placement,
  slack = 0,
): Bindings {
  type FittingLine = { readonly line: number; readonly texts: readonly string[] }
  const linesByShape = new Map<string, FittingLine[]>()
  let work = 0
  const fittingLines = ({ rule, ordered, from, to, shape }: CapturingRule): FittingLine[] => {
    const read = (line: number): FittingLine | [] => {
      const texts = [...capturedTexts(rule, lines[line] ?? '', UNBOUND)].map(([, text]) => text)
      return texts.length > 0 ? { line, texts } : []
    }
    if (ordered) return placement.has(rule) ? [read(placement.get(rule) as number)].flat() : []
    return getOrCreate(linesByShape, shape, () => {
      work += to - from
      return Array.from({ length: Math.max(0, to - from) }, (_, at) => read(from + at)).flat()
    })
  }

  const bindings = new Map<string, string>()
  const used = new Set<number>()
  /** Finds an unused line for each rule from `at` on. With `allowMissing`, a rule may go without one. */
  const place = (rules: readonly CapturingRule[], at: number, allowMissing: boolean): boolean => {
    const rule = rules[at]
    if (!rule) return true
    for (const { line, texts } of fittingLines(rule)) {
      if (++work > MAX_WORK) return false
      if (used.has(line)) continue
      if (rule.names.some((name, index) => (bindings.get(name) ?? texts[index]) !== texts[index])) continue
      const newlyBound = rule.names.filter((name) => !bindings.has(name))
      for (const [index, name] of rule.names.entries()) bindings.set(name, texts[index] as string)
      used.add(line)
      if (place(rules, at + 1, allowMissing)) return true
      used.delete(line)
      for (const name of newlyBound) bindings.delete(name)
      // This rule bound no new capture, so any other line for it would fail in the same way.
      if (newlyBound.length === 0) break
    }
    return allowMissing && place(rules, at + 1, true)
  }
  const groups = linkedGroups(capturingRules(sequence, lines.length, slack)).filter(
    (rules) => rules.length < 2000 && rules.some(({ ordered }) => !ordered),
  )
  // A group that cannot be placed in full is tried again after the others, on the lines that are left.
  for (const rules of groups.filter((group) => !place(group, 0, false))) place(rules, 0, true)
  return bindings
}

/** Groups the rules that share captures. A group starts with an ordered rule if it has one. */
function linkedGroups(rules: readonly CapturingRule[]): CapturingRule[][] {
  const byName = new Map<string, CapturingRule[]>()
  for (const rule of rules) for (const name of rule.names) append(byName, name, rule)
  const ungrouped = new Set(rules.toSorted((a, b) => Number(b.ordered) - Number(a.ordered)))
  const groups: CapturingRule[][] = []
  for (const first of ungrouped) {
    const group = new Set([first])
    for (const rule of group) {
      ungrouped.delete(rule)
      for (const name of rule.names) {
        for (const other of byName.get(name) ?? []) group.add(other)
        byName.delete(name)
      }
    }
    groups.push([...group])
  }
  return groups
}

/**
 * Replaces each capture by a choice of the texts that all of its rules could give it. An output that does not
 * match the result cannot match the original. Returns undefined if this would take too long.
 */
export function withPossibleTexts(sequence: Sequence, lines: readonly string[]): Sequence | undefined {
  let work = 0
  const spend = (amount: number): void => {
    work += amount
  }
  const textsOf = new Map<string, Set<string>>()
  const possible = new Map<string, readonly string[]>()
  for (const { rule, names, from, to, shape } of capturingRules(sequence, lines.length, 0)) {
    for (const [index, name] of names.entries()) {
      const texts = textsOf.get(`${index} ${shape}`) ?? new Set<string>()
      for (let line = textsOf.has(`${index} ${shape}`) ? to : from; line < to; line++) {
        if ((lines[line] as string).length > 1000 || work > MAX_WORK / 10) return undefined
        for (const text of possibleTexts(rule, name, lines[line] as string, UNBOUND, spend)) texts.add(text)
      }
      textsOf.set(`${index} ${shape}`, texts)
      const common = (possible.get(name) ?? [...texts]).filter((text) => texts.has(text))
      possible.set(name, common)
    }
  }
  const narrowPart = (part: Part): Part =>
    part.kind === 'span' && part.capture ? { kind: 'choice', texts: possible.get(part.capture) ?? [] } : part
  const narrowRule = (rule: Rule): Rule =>
    typeof rule.pattern === 'string' ? rule : { ...rule, pattern: rule.pattern.map(narrowPart) }
  const narrowStep = (step: Step): Step => {
    if (step.kind === 'line') return narrowRule(step)
    // Its parts are given up, which only lets more through.
    return isBlock(step) ? { ...step, rules: step.rules.map(narrowRule), parts: undefined } : step
  }
  return { ...sequence, steps: sequence.steps.map(narrowStep) }
}
