// Many captures in unordered blocks can be laid out in more ways than any search could try. Two shortcuts go by
// the texts that the lines offer: one builds the likeliest bindings, and one proves that there are none.
import { append } from '../support/multimap.js'
import { capturedTexts, capturesIn, possibleTexts } from './captures.js'
import { type Bindings, type Part, patternKey, UNBOUND } from './line-pattern.js'
import { lineCount, type Rule, rulesOf, type Sequence, type Step } from './rule.js'
import type { Placement } from './sequence.js'

/** A rule with captures, and the lines that its place in the sequence leaves it. */
interface Slot {
  readonly rule: Rule
  readonly names: readonly string[]
  readonly ordered: boolean
  readonly from: number
  readonly to: number
  /** The same for slots that differ only in the names of their captures. */
  readonly kind: string
}

const MAX_WORK = 3_000_000

function slotsOf({ steps }: Sequence, lineTotal: number, slack: number): Slot[] {
  let [before, after] = [0, steps.reduce((sum, step) => sum + lineCount(step), 0)]
  return steps.flatMap((step) => {
    after -= lineCount(step)
    const [from, to] = [Math.max(0, before - slack), Math.min(lineTotal, lineTotal - after + slack)]
    before += lineCount(step)
    return rulesOf(step).flatMap((rule): Slot | [] => {
      const names = capturesIn(rule.pattern)
      if (names.length === 0) return []
      const nameless = (rule.pattern as Part[]).map((part) =>
        part.kind === 'span' && part.capture
          ? { ...part, capture: String(names.indexOf(part.capture)) }
          : part,
      )
      return {
        rule,
        names,
        ordered: step.kind === 'line',
        from,
        to,
        kind: `${from} ${to}${patternKey(nameless)}`,
      }
    })
  })
}

/**
 * Bindings for the captures of unordered blocks, under which each rule has a line of its own as far as that is
 * possible. `placement` has the lines of the ordered rules. `slack` is how many lines may be missing.
 */
export function linkCaptures(
  sequence: Sequence,
  lines: readonly string[],
  placement: Placement,
  slack = 0,
): Bindings {
  type Offer = { readonly line: number; readonly texts: readonly string[] }
  const offersOf = new Map<string, Offer[]>()
  let work = 0
  const offers = ({ rule, ordered, from, to, kind }: Slot): Offer[] => {
    const read = (line: number): Offer | [] => {
      const texts = [...capturedTexts(rule, lines[line] ?? '', UNBOUND)].map(([, text]) => text)
      return texts.length > 0 ? { line, texts } : []
    }
    if (ordered) return placement.has(rule) ? [read(placement.get(rule) as number)].flat() : []
    work += offersOf.has(kind) ? 0 : to - from
    const known =
      offersOf.get(kind) ?? Array.from({ length: Math.max(0, to - from) }, (_, at) => read(from + at)).flat()
    offersOf.set(kind, known)
    return known
  }

  const bindings = new Map<string, string>()
  const used = new Set<number>()
  /** Gives each slot a line. With `lenient`, one that has none is passed over. */
  const place = (slots: readonly Slot[], at: number, lenient: boolean): boolean => {
    const slot = slots[at]
    if (!slot) return true
    for (const { line, texts } of offers(slot)) {
      if (++work > MAX_WORK) return false
      if (
        used.has(line) ||
        slot.names.some((name, index) => (bindings.get(name) ?? texts[index]) !== texts[index])
      )
        continue
      const fresh = slot.names.filter((name) => !bindings.has(name))
      for (const [index, name] of slot.names.entries()) bindings.set(name, texts[index] as string)
      used.add(line)
      if (place(slots, at + 1, lenient)) return true
      used.delete(line)
      for (const name of fresh) bindings.delete(name)
      // Another line with the same texts would fare no better.
      if (fresh.length === 0) break
    }
    return lenient && place(slots, at + 1, true)
  }
  const groups = linkedGroups(slotsOf(sequence, lines.length, slack)).filter(
    (slots) => slots.length < 2000 && slots.some(({ ordered }) => !ordered),
  )
  // Those that fail go last, and take the lines that are left.
  for (const slots of groups.filter((group) => !place(group, 0, false))) place(slots, 0, true)
  return bindings
}

/** The slots that share captures, each group with its ordered slots first and then by way of the links. */
function linkedGroups(slots: readonly Slot[]): Slot[][] {
  const byName = new Map<string, Slot[]>()
  for (const slot of slots) for (const name of slot.names) append(byName, name, slot)
  const seen = new Set<Slot>()
  return slots
    .toSorted((a, b) => Number(b.ordered) - Number(a.ordered))
    .flatMap((first) => {
      if (seen.has(first)) return []
      const group = new Set([first])
      for (const slot of group) {
        seen.add(slot)
        for (const name of slot.names) {
          for (const other of byName.get(name) ?? []) group.add(other)
          byName.delete(name)
        }
      }
      return [[...group]]
    })
}

/**
 * The sequence with each capture replaced by the texts that all of its rules could give it. Whatever matches the
 * sequence matches this too. Undefined if that would take too long to work out.
 */
export function withPossibleTexts(sequence: Sequence, lines: readonly string[]): Sequence | undefined {
  let work = 0
  const spend = (amount: number): void => {
    work += amount
  }
  const textsOf = new Map<string, Set<string>>()
  const possible = new Map<string, readonly string[]>()
  for (const { rule, names, from, to, kind } of slotsOf(sequence, lines.length, 0)) {
    for (const [index, name] of names.entries()) {
      const texts = textsOf.get(`${index} ${kind}`) ?? new Set<string>()
      for (let line = textsOf.has(`${index} ${kind}`) ? to : from; line < to; line++) {
        if ((lines[line] as string).length > 1000 || work > MAX_WORK / 10) return undefined
        for (const text of possibleTexts(rule, name, lines[line] as string, UNBOUND, spend)) texts.add(text)
      }
      textsOf.set(`${index} ${kind}`, texts)
      possible.set(
        name,
        (possible.get(name) ?? [...texts]).filter((text) => texts.has(text)),
      )
    }
  }
  const narrowed = (rule: Rule): Rule => {
    if (typeof rule.pattern === 'string') return rule
    const pattern = rule.pattern.map(
      (part): Part =>
        part.kind === 'span' && part.capture
          ? { kind: 'choice', texts: possible.get(part.capture) ?? [] }
          : part,
    )
    return { ...rule, pattern }
  }
  const steps = sequence.steps.map(
    (step): Step =>
      step.kind === 'line'
        ? narrowed(step)
        : step.kind === 'unordered'
          ? { ...step, rules: step.rules.map(narrowed) }
          : step,
  )
  return { ...sequence, steps }
}
