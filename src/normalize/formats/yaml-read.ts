import type { Alias, CST, ParsedNode, Scalar as ParsedScalar } from 'yaml'
import { loadYaml } from '../../support/lazy-imports.js'
import { type Data, mappingOf } from './data.js'
import { MAX_DEPTH, TOO_DEEP } from './indented-lines.js'
import { refusal, type Source } from './syntax-error.js'
import { looksTyped } from './yaml-scalar.js'

export interface YamlDocument {
  readonly version: string
  readonly data: Data
}

/** A node with its aliases resolved, and how many nodes and levels it then has. */
interface ResolvedNode {
  readonly data: Data
  readonly size: number
  readonly height: number
}

interface AliasScope {
  readonly source: Source
  readonly anchors: Map<string, ResolvedNode | 'unfinished'>
  /** How many more nodes aliases may add, over all documents. */
  spareNodes: number
}

// The failsafe schema leaves every scalar as text, so no digit is lost.
// The check for unique keys is quadratic, and duplicates are kept anyway.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const
const LOCAL_TAG = /^!(?:[-\w#;/?:@&=+$.~*'()]|%[\da-f]{2})*$/i
const STANDARD_TAG = /^tag:yaml\.org,2002:(?=[-\w/:.]+$)/
const SPARE_NODES = 1_000_000
const NULL: ResolvedNode = { data: { kind: 'literal', text: 'null' }, size: 1, height: 0 }

export function readYaml(text: string): YamlDocument[] {
  const source: Source = { text, format: 'YAML' }
  const scope: AliasScope = { source, anchors: new Map(), spareNodes: SPARE_NODES + text.length }
  const composer = new (loadYaml().Composer)(OPTIONS)
  const parsed = [...composer.compose(tokensOf(source))]
  const [error] = parsed.length > 0 ? parsed.flatMap(({ errors }) => errors) : composer.streamInfo().errors
  // Some messages quote the offending text, however long.
  if (error) throw refusal(source, error.pos[0], error.message.slice(0, 160).replace(/\p{Cc}/gu, ' '))
  return parsed.map(({ contents, directives }) => {
    scope.anchors.clear()
    return { version: directives.yaml.version, data: resolve(contents, scope).data }
  })
}

/** Feeds the parser one token at a time, to refuse deep nesting before the library overflows the stack. */
function* tokensOf(source: Source): Generator<CST.Token> {
  const { Lexer, Parser } = loadYaml()
  const parser = new Parser()
  for (const lexeme of new Lexer().lex(source.text)) {
    yield* parser.next(lexeme)
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw refusal(source, parser.offset, TOO_DEEP)
  }
  yield* parser.end()
}

function resolve(node: ParsedNode | null, scope: AliasScope): ResolvedNode {
  if (node === null) return NULL
  if (loadYaml().isAlias(node)) return resolveAlias(node, scope)
  const { anchor } = node
  if (anchor) scope.anchors.set(anchor, 'unfinished')
  const resolved = resolveContent(node, scope)
  if (resolved.height > MAX_DEPTH) throw refusal(scope.source, node.range[0], TOO_DEEP)
  // A nested node may have defined an anchor of the same name, and that later one must win.
  if (anchor && scope.anchors.get(anchor) === 'unfinished') scope.anchors.set(anchor, resolved)
  return resolved
}

function resolveAlias(alias: Alias.Parsed, scope: AliasScope): ResolvedNode {
  const target = scope.anchors.get(alias.source)
  const refuse = (problem: string): Error => refusal(scope.source, alias.range[0], problem)
  if (target === undefined) throw refuse('this alias has no anchor before it')
  if (target === 'unfinished') throw refuse('this alias refers to a node that contains it')
  scope.spareNodes -= target.size
  if (scope.spareNodes < 0) throw refuse(`its aliases expand to more than ${SPARE_NODES} values`)
  return target
}

function resolveContent(node: Exclude<ParsedNode, Alias.Parsed>, scope: AliasScope): ResolvedNode {
  const { isScalar, isMap } = loadYaml()
  const tag = node.tag === undefined ? undefined : formatTag(node.tag, node.range[0], scope.source)
  if (isScalar(node)) return { data: readScalar(node, tag), size: 1, height: 0 }
  let size = 1
  let height = 1
  const child = (childNode: ParsedNode | null): Data => {
    const resolved = resolve(childNode, scope)
    size += resolved.size
    height = Math.max(height, resolved.height + 1)
    return resolved.data
  }
  const data: Data = isMap(node)
    ? { ...mappingOf(node.items.map(({ key, value }) => ({ key: child(key), value: child(value) }))), tag }
    : { kind: 'list', items: node.items.map(child), tag }
  return { data, size, height }
}

function readScalar({ source: text, type }: ParsedScalar.Parsed, tag: string | undefined): Data {
  if (type !== 'PLAIN') return { kind: 'string', text, tag }
  if (tag === undefined) {
    if (/^(?:|~|null|Null|NULL)$/.test(text)) return NULL.data
    if (/^(?:True|TRUE|False|FALSE)$/.test(text)) return { kind: 'literal', text: text.toLowerCase() }
  }
  return { kind: looksTyped(text) ? 'literal' : 'string', text, tag }
}

/** Writes a YAML tag in a form that needs no `%TAG` directive. */
function formatTag(tag: string, offset: number, source: Source): string {
  if (LOCAL_TAG.test(tag)) return tag
  if (STANDARD_TAG.test(tag)) return tag.replace(STANDARD_TAG, '!!')
  if (/[\s>]/.test(tag)) throw refusal(source, offset, 'this tag is not a URI')
  return `!<${tag}>`
}
