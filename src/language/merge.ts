// Reads an audit as the least change to a golden that makes it match.
import type { Audit, AuditLine } from '../engine/audit.js'
import { capturedTexts } from '../engine/captures.js'
import { fits, type Rule } from '../engine/rule.js'
import { append } from '../engine/rule-index.js'
import { groupRules } from '../engine/trial.js'
import { GoldenError } from '../errors.js'
import { type Golden, type GoldenRule, type GoldenStep, isGoldenRule, type Origin } from './compile.js'
import type { Context } from './context.js'
import { jsonString } from './escape.js'
import type { Patch } from './patch.js'
import { NO_EOL, recordLine, SKIP } from './record.js'
import { refit } from './refit.js'

export interface MergeInput {
  readonly golden: Golden
  readonly audit: Audit
  readonly context: Context
  /** What a first recording would hold for this line of output. */
  fresh(line: number): string
  /** Whether the golden must say `@no-eol`; undefined where that does not count. */
  readonly noEol: boolean | undefined
}

const FIXED = {
  loop: 'the change is inside a loop or macro',
  lines: 'the change is in a value or block that spans several lines',
  inert: 'the line is gone from the output, but it holds a block',
  long: 'the line is too long to work out which of its tags still fit',
}

export function mergeGolden(input: MergeInput): Patch {
  const { golden, audit, context } = input
  const patch: Patch = { replaced: new Map(), inserted: new Map() }
  const refuse = (line: number, why: keyof typeof FIXED): never => {
    const message = `cannot update: ${FIXED[why]}. Edit the golden by hand, or delete it and record it again.`
    throw new GoldenError(message, { file: context.file, line: line + 1 })
  }
  const remove = ({ first, fixed, pieces }: Pick<GoldenRule, 'first' | 'fixed' | 'pieces'>): void => {
    if (fixed) refuse(first, fixed)
    if (pieces.some(({ kind }) => kind === 'inert')) refuse(first, 'inert')
    patch.replaced.set(first, undefined)
  }

  const missing = new Map(audit.missing.map(({ rule, nearest }) => [rule as GoldenRule, nearest]))
  const bindings = new Map(audit.captures)
  const moved = movedRules(audit, golden, bindings)
  const movedAway = new Set(moved.values())
  const newLine = (line: number, inBlock: boolean): string => {
    const rule = moved.get(line)
    if (rule) return golden.source[rule.first] as string
    const fresh = input.fresh(line)
    return fresh === SKIP && inBlock ? recordLine(textAt(audit, line), context.finders) : fresh
  }
  const inBlocks = new Set<Rule>(
    golden.steps.flatMap((step) => (step.kind === 'unordered' ? step.rules : [])),
  )

  for (const [rule, line] of missing) {
    if (line === undefined) {
      remove(rule)
      continue
    }
    if (rule.fixed) refuse(rule.first, rule.fixed)
    const text = textAt(audit, line)
    const replacedWhole = (moved.has(line) || movedAway.has(rule)) && !hasInert(rule)
    const kept = replacedWhole ? [] : refit(rule, text, bindings)
    const written = kept?.length ? recordLine(text, context.finders, kept) : newLine(line, inBlocks.has(rule))
    if (!kept && rule.pieces.some(({ source }) => source && !written.includes(source)))
      refuse(rule.first, 'long')
    // Block tags alone would leave no line.
    patch.replaced.set(rule.first, text === '' && hasInert(rule) ? written + jsonString('') : written)
  }

  audit.lines.forEach(({ gap }, line) => {
    if (!gap) return
    const { at, blocked } = insertionPoint(golden, gap, (step) => missing.has(step as GoldenRule))
    if (blocked) refuse(at, blocked)
    append(patch.inserted, at, newLine(line, gap.inside))
  })

  if (input.noEol && !golden.noEol) append(patch.inserted, golden.source.length, NO_EOL)
  if (input.noEol === false && golden.noEol) remove(golden.noEol)
  return patch
}

function textAt(audit: Audit, line: number): string {
  return (audit.lines[line] as AuditLine).text
}

function hasInert(rule: GoldenRule): boolean {
  return rule.pieces.some(({ kind }) => kind === 'inert')
}

/** For a new line of output, a missing rule from elsewhere that fits it. Its tags move with it. */
function movedRules(audit: Audit, golden: Golden, bindings: Map<string, string>): Map<number, GoldenRule> {
  const movable = audit.missing
    .map(({ rule }) => rule)
    .filter((rule) => isGoldenRule(rule) && !rule.fixed && !hasInert(rule) && isTelling(rule))
    // A rule inside a block may need that block's variables.
    .filter((rule) => !golden.nesting?.[(rule as GoldenRule).first]?.depth)
  const moved = new Map<number, GoldenRule>()
  if (movable.length === 0) return moved
  const { members, index } = groupRules(movable)
  const unused = members.map((rules) => rules.toReversed())
  audit.lines.forEach(({ text, status }, line) => {
    if (status !== 'unexpected') return
    const group = index.matching(text, bindings).find((at) => unused[at]?.length)
    const rule = group === undefined ? undefined : (unused[group]?.pop() as GoldenRule)
    if (!rule) return
    for (const [name, value] of [...capturedTexts(rule, text, bindings)]) bindings.set(name, value)
    if (fits(rule, text, bindings)) moved.set(line, rule)
  })
  return moved
}

/** A line that is only a wildcard fits anything, which is no sign that it has moved. */
function isTelling({ pieces }: GoldenRule): boolean {
  const tagged = pieces.some(({ source }) => source !== undefined)
  return (
    tagged &&
    pieces.some((piece) => piece.kind !== 'any' && (piece.kind !== 'text' || piece.text.trim() !== ''))
  )
}

/** The golden line that a new line goes before. */
function insertionPoint(
  { steps, source, nesting }: Golden,
  gap: NonNullable<AuditLine['gap']>,
  changed: (step: GoldenStep) => boolean,
): { at: number; blocked: Origin['fixed'] } {
  const next = steps[gap.step]
  const previous = steps[gap.step - 1]
  if (gap.inside && next) return { at: next.last, blocked: next.fixed }

  const from = previous ? previous.last + 1 : 0
  const to = next ? next.first : source.length
  if (from > to) return { at: to, blocked: next?.fixed ?? 'loop' }
  const depth = (at: number): number => nesting?.[at]?.depth ?? 0
  const inLoop = (at: number): boolean => nesting?.[at]?.inLoop === true

  // Beside a changed line it stays in that line's branch. Otherwise it leaves as many blocks as it can,
  // and goes above comments and directives, which speak of what follows them, unless they head the file.
  let at = from
  if (next && changed(next) && !inLoop(to)) at = to
  else if (!(previous && changed(previous))) {
    for (let other = from; other <= to; other++) if (depth(other) < depth(at)) at = other
    while (!previous && at < to && depth(at + 1) === 0) at++
  }
  return { at, blocked: inLoop(at) ? 'loop' : undefined }
}
