// Runs tags, never literal text, through nunjucks. Unlike in plain nunjucks, an undefined name is an error.

import { messageOf } from '../../support/errors.js'
import { loadNunjucks } from '../../support/lazy-imports.js'

export type Variables = Readonly<Record<string, unknown>>

/** The key under which the `relative` filter is passed along with the variables. */
export const RELATIVE: unique symbol = Symbol('relative')

/** A failure of a program, with the line of its source if that is known. */
export class ProgramError extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message)
  }
}

interface SyntaxNode {
  readonly typename: string
  readonly fields: readonly string[]
  readonly lineno: number
  readonly colno: number
  [field: string]: unknown
}

/** The parts of nunjucks that its types leave out. */
interface Internals {
  parser: { parse(source: string, extensions: unknown[], options: object): SyntaxNode }
  compiler: { Compiler: new (name: string) => { compile(node: SyntaxNode): void; getCode(): string } }
  nodes: Record<'Filter' | 'Symbol' | 'Literal' | 'NodeList', new (...fields: unknown[]) => SyntaxNode>
}

const TAGS = { variableStart: '<<', variableEnd: '>>', blockStart: '<<%', blockEnd: '%>>' }
/** Loops past this would run out of memory. */
export const MAX_STEPS = 1_000_000
export const TOO_MANY =
  'loops may run 1,000,000 times at most. Use << @skip >> or << @optional >> for that many lines'
const DEFINED = '__defined'

/** Fields that declare or name something, and so are not looked up. */
const NAMES: Readonly<Record<string, readonly string[]>> = {
  Filter: ['name'],
  For: ['name'],
  Set: ['targets'],
  Macro: ['name', 'args'],
  Caller: ['name', 'args'],
  Pair: ['key'],
  Is: ['right'],
}

export function runProgram(source: string, variables: Variables, hooks: Variables): void {
  const nunjucks = loadNunjucks()
  const environment = new nunjucks.Environment([], { autoescape: false })
  let failure: ProgramError | undefined
  environment.addFilter(DEFINED, (value: unknown, name: string, line: number) => {
    if (value !== undefined) return value
    failure = new ProgramError(undefinedMessage(name, variables), line)
    throw failure
  })
  environment.addFilter('relative', (path: unknown) => Reflect.get(variables, RELATIVE)(path))
  const range = environment.getGlobal('range') as (...bounds: unknown[]) => unknown
  environment.addGlobal('range', (...bounds: number[]) => {
    const [start = 0, stop = 0, step = 1] = bounds.length === 1 ? [0, ...bounds] : bounds
    if ((stop - start) / (step || 1) > MAX_STEPS) throw new Error(TOO_MANY)
    return range(...bounds)
  })
  const code = { type: 'code', obj: compile(source, nunjucks as unknown as Internals) }
  try {
    new nunjucks.Template(code as unknown as string, environment).render({ ...variables, ...hooks })
  } catch (error) {
    const cause = messageOf(error).split('\n').at(-1) as string
    throw failure ?? new ProgramError(`${cause.trim().replace(/^\w*Error: /, '')}.`)
  }
}

function undefinedMessage(name: string, variables: Variables): string {
  const defined = Object.keys(variables).filter((key) => variables[key] !== undefined)
  const known = defined.sort().join(', ') || 'none'
  const wayOut =
    name === 'tmpDir' || name === 'tmpName'
      ? 'Ask for the tmpDir fixture, or pass it in vars.'
      : 'Pass it in vars.'
  return `"${name}" is undefined. Known variables: ${known}. ${wayOut}`
}

function compile(source: string, { parser, compiler, nodes }: Internals): unknown {
  const guard = (node: SyntaxNode): SyntaxNode => {
    const at = [node.lineno, node.colno]
    const values = [node, new nodes.Literal(...at, describe(node)), new nodes.Literal(...at, node.lineno)]
    return new nodes.Filter(...at, new nodes.Symbol(...at, DEFINED), new nodes.NodeList(...at, values))
  }
  try {
    const output = new compiler.Compiler('golden')
    output.compile(guardLookups(parser.parse(source, [], { tags: TAGS }), 'all', guard) as SyntaxNode)
    return new Function(output.getCode())()
  } catch (error) {
    const { lineno } = error as { lineno?: number }
    const line = lineno ? lineno - 1 : undefined
    throw new ProgramError(`nunjucks cannot read this (${messageOf(error)}).`, line)
  }
}

/** Which lookups must be defined: a condition may test a missing property, and `default` anything. */
type Strictness = 'all' | 'variables' | 'none'

/** Makes undefined names throw. A condition may test the macro's `parameters`, as a call can omit them. */
function guardLookups(
  value: unknown,
  strictness: Strictness,
  guard: (node: SyntaxNode) => SyntaxNode,
  parameters: readonly unknown[] = [],
): unknown {
  if (Array.isArray(value)) return value.map((child) => guardLookups(child, strictness, guard, parameters))
  const node = value as SyntaxNode | null
  if (!node?.typename || strictness === 'none') return value
  if (node.typename === 'Symbol' && strictness === 'variables' && parameters.includes(node.value)) return node
  const own = ['Macro', 'Caller'].includes(node.typename)
    ? ((node.args as SyntaxNode).children as SyntaxNode[])
    : []
  const inScope = [...parameters, ...own.map((parameter) => parameter.value)]
  for (const field of node.fields) {
    if (!NAMES[node.typename]?.includes(field)) {
      node[field] = guardLookups(node[field], strictnessOf(node, field) ?? strictness, guard, inScope)
    }
  }
  const guarded = node.typename === 'Symbol' || (node.typename === 'LookupVal' && strictness === 'all')
  return guarded ? guard(node) : node
}

function strictnessOf(node: SyntaxNode, field: string): Strictness | undefined {
  if (field === 'cond') return 'variables'
  if (node.typename !== 'Filter' && node.typename !== 'Is') return undefined
  const called = (node.typename === 'Filter' ? node.name : node.right) as SyntaxNode | null
  return ['default', 'd', 'defined', 'undefined'].includes(called?.value as string) ? 'none' : undefined
}

function describe(node: SyntaxNode): string {
  if (node.typename === 'LookupVal')
    return `${describe(node.target as SyntaxNode)}.${describe(node.val as SyntaxNode)}`
  if (node.typename === 'Filter')
    return describe(((node.args as SyntaxNode).children as SyntaxNode[])[0] as SyntaxNode)
  return String(node.value ?? '(…)')
}
