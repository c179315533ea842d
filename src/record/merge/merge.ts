// Works out from an audit the smallest change to a golden that makes it match the output.

import type { Audit, AuditLine } from '../../engine/align/audit.js'
import { areSimilar } from '../../engine/align/similarity.js'
import { isBlock, type Rule, rulesOf } from '../../engine/rule.js'
import type { Golden, GoldenRule } from '../../language/compile.js'
import type { Context } from '../../language/context.js'
import { jsonString } from '../../language/escape.js'
import { inOrder, type Mark } from '../../language/find-values.js'
import { GoldenError } from '../../support/errors.js'
import { append } from '../../support/multimap.js'
import { placeIn } from '../../support/origin.js'
import { NO_EOL, recordLine, SKIP, withTags } from '../record-line.js'
import type { Note } from '../recorder.js'
import { insertionPoint } from './insertion-point.js'
import { keepTags } from './keep-tags.js'
import { deletes, type Patch } from './patch.js'
import { differingSeparators } from './separators.js'
import { spareDirectives } from './spare-directives.js'
import { hasBlock, tagSources } from './tag-sources.js'

export interface MergeInput {
  readonly golden: Golden
  readonly audit: Audit
  readonly context: Context
  /** What a first recording would hold for this line of output. */
  fresh(line: number): string
  /** That line as a compiled rule, if `onStore` callbacks may have put tags in it. */
  storedRule(line: number): GoldenRule | undefined
  /** Whether the golden must say `@no-eol`; undefined where that does not count. */
  readonly noEol: boolean | undefined
}

const FIXED = {
  loop: 'the change is inside a loop or macro',
  lines: 'the change is in a value or block that spans several lines',
  inert: 'the line is gone from the output, but it holds a block',
  long: 'the line is too long to work out which of its tags still fit',
}

export function mergeGolden(input: MergeInput): { patch: Patch; notes: Note[] } {
  const { golden, audit, context } = input
  const patch: Patch = { replaced: new Map(), inserted: new Map() }
  const refuse = (line: number, why: keyof typeof FIXED): never => {
    const message = `cannot update: ${FIXED[why]}. Edit the golden by hand, or delete it and record it again.`
    throw new GoldenError(message, placeIn(context.origin, line + 1))
  }
  const remove = (rule: Pick<GoldenRule, 'first' | 'fixed' | 'pieces'>): void => {
    if (rule.fixed) refuse(rule.first, rule.fixed)
    if (hasBlock(rule)) refuse(rule.first, 'inert')
    patch.replaced.set(rule.first, undefined)
  }

  const missing = new Map(audit.missing.map(({ rule, nearest }) => [rule as GoldenRule, nearest]))
  const sources = tagSources(audit, golden)
  const newLine = (line: number, inBlock: boolean): string => {
    const text = textAt(audit, line)
    const { rule, kept } = sources.get(line) ?? {}
    if (rule && !kept) return golden.source[rule.first] as string
    if (rule && kept?.unsure) refuse(rule.first, 'long')
    if (kept?.marks.length) {
      const marks = withStoredTags(kept.marks, text, input.storedRule(line))
      return recordLine(text, context.findersFor(text), marks)
    }
    const fresh = input.fresh(line)
    return fresh === SKIP && inBlock ? recordLine(text, context.findersFor(text)) : fresh
  }
  const inBlocks = new Set<Rule>(golden.steps.flatMap((step) => (isBlock(step) ? step.rules : [])))

  for (const [rule, line] of missing) {
    if (line === undefined) {
      remove(rule)
      continue
    }
    if (rule.fixed) refuse(rule.first, rule.fixed)
    const text = textAt(audit, line)
    const written = portableLine(rule, text, input) ?? newLine(line, inBlocks.has(rule))
    if (written === SKIP && besideSkip(golden, rule.first)) remove(rule)
    // A line of only block tags matches no line, so an empty line needs an explicit empty string.
    else patch.replaced.set(rule.first, text === '' && hasBlock(rule) ? written + jsonString('') : written)
  }

  const newParts = new Map<number, string[]>()
  audit.lines.forEach(({ gap, addition }, line) => {
    if (!gap) return
    const { at, blocked } = insertionPoint(golden, gap, addition, (step) => missing.has(step as GoldenRule))
    if (blocked) refuse(at, blocked)
    // A new part goes at the block's end, after any new lines of the last part.
    const into = addition && !addition.part ? newParts : patch.inserted
    if (into === newParts && (addition?.index === 0 || !newParts.has(at))) append(into, at, '<< @and >>')
    append(into, at, newLine(line, gap.inside))
  })
  for (const [at, lines] of newParts) patch.inserted.set(at, [...(patch.inserted.get(at) ?? []), ...lines])
  for (const step of golden.steps)
    if (isBlock(step)) for (const line of spareDirectives(step, patch, newParts.has(step.last))) remove(line)

  // A golden with only skips left would pass any output, so the skipped lines are recorded instead.
  const rules = golden.steps.flatMap(rulesOf) as GoldenRule[]
  if (rules[0] && !inBlocks.has(rules[0]) && rules.every(({ first }) => deletes(patch, first))) {
    const skipped = audit.lines.flatMap(({ by }, line) => (by?.kind === 'skip' ? newLine(line, false) : []))
    for (const line of skipped) if (line !== SKIP) append(patch.inserted, rules[0].first, line)
  }

  if (input.noEol && !golden.noEol) append(patch.inserted, golden.source.length, NO_EOL)
  if (input.noEol === false && golden.noEol) remove(golden.noEol)
  return { patch, notes: notesBesideSkips(golden, audit, patch) }
}

/** On Windows: the golden's line with `sep` for each slash that the output has as a backslash, if that is all. */
function portableLine(rule: GoldenRule, text: string, { golden, context }: MergeInput): string | undefined {
  if (!context.usesBackslash) return undefined
  const source = golden.source[rule.first] as string
  const marks = differingSeparators(rule, source, text, context)
  return marks.length > 0 && marks.every(({ start }) => source[start] === '/')
    ? withTags(source, marks)
    : undefined
}

/** Warns of changes beside a skip, where a changed line cannot be told from one that was always skipped. */
function notesBesideSkips({ steps }: Golden, audit: Audit, { replaced, inserted }: Patch): Note[] {
  const gone = new Map(audit.missing.map(({ rule, nearest }) => [rule, nearest]))
  return steps.flatMap((step, at): Note | [] => {
    if (step.kind !== 'line' || !gone.has(step)) return []
    if (steps[at - 1]?.kind !== 'skip' && steps[at + 1]?.kind !== 'skip') return []
    const line = step.first + 1
    const text = audit.lines[gone.get(step) ?? -1]?.text
    const written = replaced.get(step.first) ?? inserted.get(step.first)?.[0]
    if (written === undefined)
      return { line, says: 'left no check beside the skip in place of', quoted: step.source }
    if (text !== undefined && areSimilar(step.pattern, text)) return []
    const says = 'this line is gone. In its place it recorded one that the skip may have covered'
    return { line, says, quoted: written }
  })
}

function textAt(audit: Audit, line: number): string {
  return (audit.lines[line] as AuditLine).text
}

function besideSkip({ source }: Golden, line: number): boolean {
  return source[line - 1] === SKIP || source[line + 1] === SKIP
}

/** What `onStore` hides in a first recording, such as a secret, stays hidden in a changed line. */
function withStoredTags(kept: readonly Mark[], text: string, stored: GoldenRule | undefined): Mark[] {
  const more = stored ? keepTags(stored, text, new Map()).marks : []
  const apart = more.filter(({ start, end }) => kept.every((mark) => mark.end < start || mark.start > end))
  return inOrder([...kept, ...apart])
}
