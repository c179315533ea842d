// Golden lines in, a sequence for the engine out. This is where the line directives get their meaning.

import type { AuditLine } from '../engine/align/audit.js'
import { capturesIn } from '../engine/captures.js'
import { withFreeWildcards } from '../engine/line-pattern.js'
import { type Block, type Rule, rulesOf, type Sequence, type Skip } from '../engine/rule.js'
import { GoldenError } from '../support/errors.js'
import { placeIn, shownLine } from '../support/origin.js'
import { patternOf } from './compile-line.js'
import type { Context } from './context.js'
import { withoutPadding } from './golden-text.js'
import { type Directive, hasTag, isSpace } from './scanner.js'
import type { Nesting } from './template/blocks.js'
import { type Piece, type RenderedLine, renderTemplate } from './template/render.js'

/** The golden lines that a step comes from. */
export type SourceLines = Omit<RenderedLine, 'pieces'>

export type GoldenRule = Rule & RenderedLine

export interface GoldenBlock extends Block, SourceLines {
  readonly rules: readonly GoldenRule[]
  readonly parts?: readonly (readonly GoldenRule[])[] | undefined
  /** Its `@and` lines. */
  readonly dividers: readonly RenderedLine[]
}

export type GoldenStep = GoldenRule | (Skip & SourceLines) | GoldenBlock

export interface Golden extends Sequence {
  readonly source: readonly string[]
  readonly steps: readonly GoldenStep[]
  /** Absent where the golden has no blocks. */
  readonly nesting: readonly Nesting[] | undefined
  readonly noEol: RenderedLine | undefined
}

/**
 * A golden line that matches only its own text. There can be millions, so each stores two fields and derives
 * the rest, in a fifth of the memory. Spreading one into a new object loses the derived fields.
 */
class PlainRule implements GoldenRule {
  constructor(
    readonly source: string,
    readonly first: number,
  ) {}

  get kind(): 'line' {
    return 'line'
  }
  get pattern(): string {
    return this.source
  }
  get pieces(): Piece[] {
    return this.source === '' ? [] : [{ kind: 'text', text: this.source }]
  }
  get line(): number {
    return this.first + 1
  }
  get last(): number {
    return this.first
  }
  declare readonly fixed: undefined
}

export function isGoldenRule(rule: Rule): rule is GoldenRule {
  return 'pieces' in rule
}

/** The rule that matched this line of output, if it can be changed by editing one line of the golden. */
export function editableRuleOf({ status, by }: AuditLine): GoldenRule | undefined {
  return status === 'expected' && by?.kind === 'line' && isGoldenRule(by) && !by.fixed ? by : undefined
}

export function compileGolden(source: readonly string[], context: Context): Golden {
  const steps: GoldenStep[] = []
  const optional: Rule[] = []
  const refused: Rule[] = []
  let block: OpenBlock | undefined
  let noEol: RenderedLine | undefined

  const fail = ({ first }: SourceLines, cause: string): never => {
    throw new GoldenError(cause, placeIn(context.origin, first + 1))
  }
  const ruleOf = ({ first, last, fixed }: SourceLines, pieces: readonly Piece[]): GoldenRule => ({
    kind: 'line',
    pattern: patternOf(pieces, context.rules),
    source: withoutPadding(source[first] as string),
    line: first + 1,
    pieces,
    first,
    last,
    fixed,
  })

  const nesting = renderTemplate(source, context, (line) => {
    if (!line.pieces.some(isLineTag)) {
      const rule = ruleOf(line, line.pieces)
      const isPlain = rule.pattern === rule.source && !rule.fixed && !hasTag(rule.source)
      const list = block?.parts.at(-1) ?? steps
      list.push(isPlain ? new PlainRule(rule.source, rule.first) : rule)
      return
    }
    const { name, rest } = readDirective(line.pieces, (cause) => fail(line, cause))
    const { first, last, fixed } = line
    if (name === 'optional') optional.push(ruleOf(line, rest))
    else if (name === 'refused') refused.push(ruleOf(line, rest))
    else if (name === 'no-eol') noEol = line
    else if (name === 'end') {
      steps.push(
        closed(
          block ?? fail(line, '<< @end >> closes nothing. Remove it, or add << @unordered >>.'),
          line,
          fail,
        ),
      )
      block = undefined
    } else if (name === 'and') {
      const open =
        block ??
        fail(
          line,
          '<< @and >> divides a block. Put it between << @unordered >> or << @interleaved >> and << @end >>.',
        )
      open.parts.push([])
      open.dividers.push(line)
    } else if (block && name !== 'comment') {
      const opening = `the @${block.kind} of line ${shownLine(context.origin, block.start.first + 1)}`
      const hint =
        name === 'skip' ? ' To let any other lines through, add the line << @optional >> << ... >>.' : ''
      fail(line, `<< @${name} >> cannot be inside ${opening}. Add << @end >> first.${hint}`)
    } else if (name === 'skip') steps.push({ kind: 'skip', line: first + 1, first, last, fixed })
    else if (name !== 'comment') block = { kind: name, start: line, parts: [[]], dividers: [] }
  })
  if (block) fail(block.start, `<< @${block.kind} >> is never closed. Add << @end >> after its last line.`)

  return { source, steps, nesting, noEol, optional, refused: refusals(refused, steps) }
}

interface OpenBlock {
  readonly kind: Block['kind']
  readonly start: SourceLines
  readonly parts: GoldenRule[][]
  readonly dividers: RenderedLine[]
}

function closed(
  { kind, start, parts, dividers }: OpenBlock,
  end: SourceLines,
  fail: (line: SourceLines, cause: string) => never,
): GoldenBlock {
  const empty = parts.findIndex(({ length }) => length === 0)
  const divider = dividers[empty] ?? dividers[empty - 1]
  if (divider) {
    const inLoop = divider.fixed === 'loop' ? ' In a loop, put it inside <<% if not loop.last %>>.' : ''
    fail(
      divider,
      `the part ${dividers[empty] ? 'before' : 'after'} this << @and >> is empty. Remove it, or add a line.${inLoop}`,
    )
  }
  const rules = parts.flat()
  const hasParts = rules.length > 0 && (dividers.length > 0 || kind === 'interleaved')
  return {
    kind,
    rules,
    parts: hasParts ? parts : undefined,
    dividers,
    first: start.first,
    last: end.last,
    fixed: start.fixed ?? end.fixed,
  }
}

function isLineTag(piece: Piece): piece is Piece & { kind: 'directive' | 'comment' } {
  return piece.kind === 'directive' || piece.kind === 'comment'
}

function readDirective(
  pieces: readonly Piece[],
  fail: (cause: string) => never,
): { name: Directive | 'comment'; rest: Piece[] } {
  const shown = pieces.filter((piece) => piece.kind !== 'inert')
  const tag = shown.find(isLineTag) as Piece & { kind: 'directive' | 'comment' }
  const name = tag.kind === 'comment' ? 'comment' : tag.name
  const takesLine = name === 'optional' || name === 'refused'
  const rest = shown.slice(shown.indexOf(tag) + 1)
  const leads = shown.slice(0, shown.indexOf(tag)).every(isSpace)
  if (!leads || (takesLine ? rest.some(isLineTag) : !rest.every(isSpace))) {
    if (takesLine) fail(`<< @${name} >> must start its line, and be its only directive.`)
    fail(`${name === 'comment' ? 'a comment' : `<< @${name} >>`} needs a line of its own.`)
  }
  // The first space after the directive is only a separator.
  const [next] = rest
  if (next?.kind === 'text' && !next.source) rest[0] = { kind: 'text', text: next.text.replace(/^ /, '') }
  return { name, rest }
}

/** In a refused line, wildcards are free, and a capture that no required line sets is a plain span. */
function refusals(rules: readonly Rule[], steps: readonly GoldenStep[]): Rule[] {
  if (rules.length === 0) return []
  const given = new Set(steps.flatMap(rulesOf).flatMap((rule) => capturesIn(rule.pattern)))
  return rules.map((rule) => {
    if (typeof rule.pattern === 'string') return rule
    const pattern = withFreeWildcards(rule.pattern).map((part) =>
      part.kind === 'span' && !given.has(part.capture ?? '') ? { ...part, capture: undefined } : part,
    )
    return { ...rule, pattern }
  })
}
