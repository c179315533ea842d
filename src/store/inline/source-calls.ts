// The calls in a source file that may hold an inline golden or an inline snapshot.
import type { CallExpression, Node } from 'oxc-parser'
import { firstIndexWhere } from '../../support/binary-search.js'
import { digestOf } from '../../support/real-node.js'
import { goldenIn } from './literal-text.js'
import { parseSource } from './parse-source.js'
import { snapshotIn } from './snapshot-literal.js'

export interface SourceLiteral {
  readonly start: number
  readonly end: number
  readonly value: string
  readonly raw: boolean
}

/** Positions are offsets in the source. */
export interface SourceCall {
  readonly method: string
  readonly isSnapshot: boolean
  /** The titles of the suites and the test that it is written in, as far as the source shows them. */
  readonly titles: readonly string[]
  /** A stack frame of this call points between these. */
  readonly from: number
  readonly to: number
  /** Where `resolves` or `rejects` stands, or else the method's name. Vitest indents a snapshot by that line. */
  readonly firstWord: number
  /** How many arguments come before the literal, or all if there is none; NaN with a spread. */
  readonly otherArguments: number
  /** A golden is the last argument. A snapshot is the first that is a literal, as a hint may follow it. */
  readonly literal: SourceLiteral | undefined
  /** Whether that argument is a template with `${}`. */
  readonly interpolates: boolean
  /** The end of the argument before the literal, if there is one. */
  readonly afterOptions: number | undefined
  readonly end: number
}

export interface SourceCalls {
  readonly source: string
  readonly calls: readonly SourceCall[]
  /** A digest of the source without these calls' literals. While it stays the same, so do the calls' indexes. */
  readonly frame: string
  readonly lineStarts: readonly number[]
  /** Compilers and stack traces disagree on whether U+2028, U+2029 and a lone CR end a line. */
  readonly hasOddLineEnds: boolean
}

/** The names of the methods. A custom matcher for inline snapshots is found if it is named like Vitest's. */
export const METHODS = String.raw`toMatchInlineGolden|toThrowErrorMatchingInlineGolden|inline|\w+InlineSnapshot`
const METHOD = new RegExp(`^(?:${METHODS})$`)
const WRAPPERS = ['ParenthesizedExpression', 'TSAsExpression', 'TSSatisfiesExpression', 'TSTypeAssertion']
const parsed = new Map<string, SourceCalls>()

/** `file` gives the language, and is how errors name the source. */
export function callsIn(source: string, file: string): SourceCalls {
  const known = parsed.get(file)
  if (known?.source === source) return known
  const calls = findCalls(parseSource(source, file)).sort((a, b) => a.to - b.to)
  const cuts = calls.map(slotOf).sort(([a], [b]) => a - b)
  const kept = [...cuts, [source.length]].map(([start], at) => source.slice(cuts[at - 1]?.[1] ?? 0, start))
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)]
  const made = {
    source,
    calls,
    frame: digestOf(kept.join('\0')),
    lineStarts,
    hasOddLineEnds: /[\u2028\u2029]|\r(?!\n)/.test(source),
  }
  parsed.set(file, made)
  return made
}

/** The golden or the snapshot that the call holds. */
export function textIn({ literal, isSnapshot }: SourceCall): string | undefined {
  return literal && (isSnapshot ? snapshotIn(literal.value) : goldenIn(literal.value).text)
}

/** How many lines of the source come before the first of that text. */
export function linesAbove({ literal, to, isSnapshot }: SourceCall, { lineStarts }: SourceCalls): number {
  const line = firstIndexWhere(lineStarts, (start) => start > (literal?.start ?? to)) - 1
  if (!literal) return line + 1
  return line + (isSnapshot ? Number(/^\s*\n/.test(literal.value)) : goldenIn(literal.value).skipped)
}

/** The part of a call that an update may change: from the end of its options or its name, to its own end. */
function slotOf({ afterOptions, to, end }: SourceCall): [start: number, end: number] {
  return [afterOptions ?? to, end]
}

function findCalls(program: Node): SourceCall[] {
  const calls: SourceCall[] = []
  const waiting: [Node, readonly string[]][] = [[program, []]]
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [node, around] = next
    const call = node.type === 'CallExpression' && callOf(node, around)
    if (call) calls.push(call)
    const title = node.type === 'CallExpression' ? titleOf(node) : undefined
    const titles = title === undefined ? around : [...around, title]
    for (const value of Object.values(node)) {
      for (const child of Array.isArray(value) ? value : [value])
        if (typeof child?.type === 'string') waiting.push([child, titles])
    }
  }
  return calls
}

/** A call with a text and then a function is taken for a test or a suite. */
function titleOf({ arguments: [first, ...rest] }: CallExpression): string | undefined {
  return first && rest.some(({ type }) => type.endsWith('FunctionExpression'))
    ? literalOf(first)?.value
    : undefined
}

function memberOf(node: Node): { object: Node; name: string | undefined; start: number } | undefined {
  if (node.type !== 'MemberExpression') return undefined
  const { object, property, computed } = node
  return {
    object,
    start: property.start,
    name: !computed && property.type === 'Identifier' ? property.name : literalOf(property)?.value,
  }
}

function callOf(
  { callee, arguments: args, end }: CallExpression,
  titles: readonly string[],
): SourceCall | undefined {
  let member = memberOf(callee)
  const method = member?.name
  if (!member || !method || !METHOD.test(method)) return undefined
  let firstWord = member.start
  // Under `rejects` or `resolves` the stack frame points at that word or, after esbuild, at the token before it.
  for (let inner = memberOf(member.object); inner; inner = memberOf(inner.object)) {
    member = inner
    if (inner.name === 'resolves' || inner.name === 'rejects') firstWord = inner.start
  }
  const isSnapshot = method.endsWith('Snapshot')
  const values = args.map(unwrapped)
  const first = isSnapshot ? values.findIndex((value) => literalOf(value)) : -1
  const at = first < 0 ? args.length - 1 : first
  const value = values[at]
  const literal = value && literalOf(value)
  const template = value?.type === 'TaggedTemplateExpression' ? value.quasi : value
  const others = literal ? args.slice(0, at) : args
  return {
    method,
    isSnapshot,
    titles,
    from: member.object.type === 'Identifier' ? member.object.start : member.object.end - 1,
    to: callee.end,
    firstWord,
    otherArguments: others.some(({ type }) => type === 'SpreadElement') ? Number.NaN : others.length,
    literal,
    interpolates: template?.type === 'TemplateLiteral' && template.expressions.length > 0,
    afterOptions: others.at(-1)?.end,
    end,
  }
}

/** The expression inside any brackets and casts. */
function unwrapped(node: Node): Node {
  return WRAPPERS.includes(node.type) && 'expression' in node ? unwrapped(node.expression as Node) : node
}

function literalOf(node: Node): SourceLiteral | undefined {
  const tag = node.type === 'TaggedTemplateExpression' ? memberOf(node.tag) : undefined
  const raw = tag?.name === 'raw' && tag.object.type === 'Identifier' && tag.object.name === 'String'
  const template = raw && node.type === 'TaggedTemplateExpression' ? node.quasi : node
  const text =
    template.type === 'TemplateLiteral' && template.quasis.length === 1
      ? template.quasis[0]?.value
      : undefined
  const value = node.type === 'Literal' ? node.value : text?.[raw ? 'raw' : 'cooked']
  if (typeof value !== 'string') return undefined
  return { start: node.start, end: node.end, value, raw }
}
