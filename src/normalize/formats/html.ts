import type { DefaultTreeAdapterTypes as Tree } from 'parse5'
import { compareCodeUnits, quote } from './data.js'
import { childrenOf, holdsRawText, isVoid, keepsWhitespace, type Layout, layoutOf } from './html-layout.js'
import { readHtml } from './html-read.js'
import { IndentedLines } from './indented-lines.js'

/** Marks a visible space at the start or end of a text, where line breaks and indentation would hide it. */
const SPACE_MARK = '␣'
const SPACES = /[ \t\n\f\r]+/g
const SPECIAL_IN_TEXT = /[&<>\xa0␣\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff]/g
const SPECIAL_IN_ATTRIBUTE = /[&<>"\xa0\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff]/g
const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\xa0': '&nbsp;',
}

interface HtmlLine {
  readonly depth: number
  text: string
}

/** What precedes the next text: the edge of a block, visible content, or a line that ends in a space. */
type PrecedingText = 'edge' | 'content' | HtmlLine

interface NodeContext {
  readonly depth: number
  readonly parent?: Tree.Element
  readonly preformatted: boolean
}

/** One node per line, with sorted attributes and only the whitespace that a reader would see. */
export function normalizeHtml(text: string): string {
  return new HtmlPrinter().print(readHtml(text))
}

class HtmlPrinter {
  readonly #lines: HtmlLine[] = []
  #preceding: PrecedingText = 'edge'

  print(nodes: readonly Tree.ChildNode[]): string {
    for (const node of nodes) this.#node(node, { depth: 0, preformatted: false })
    this.#reachBlockEdge()
    const out = new IndentedLines()
    for (const { depth, text } of this.#lines) if (text !== '') out.add(depth, text)
    return out.toString()
  }

  #node(node: Tree.ChildNode, context: NodeContext): void {
    if ('tagName' in node) this.#element(node, context)
    else if (node.nodeName === '#documentType') this.#add(context.depth, formatDoctype(node))
    else if (node.nodeName === '#comment')
      this.#add(context.depth, `<!--${node.data.replace(SPACES, ' ')}-->`)
    else if (context.preformatted) this.#preformatted(node.value, context)
    else this.#text(node.value, context.depth)
  }

  #element(element: Tree.Element, { depth, parent, preformatted }: NodeContext): void {
    const layout = layoutOf(element, parent)
    const beforeElement = this.#preceding
    const start = this.#add(depth, formatStartTag(element))
    this.#enter(layout)
    const inside = {
      depth: depth + 1,
      parent: element,
      preformatted: preformatted || keepsWhitespace(element),
    }
    for (const child of childrenOf(element)) this.#node(child, inside)
    this.#leave(layout, beforeElement)
    if (isVoid(element)) return
    const endTag = `</${element.tagName}>`
    const isEmpty = this.#lines.findLast(({ text }) => text !== '') === start
    if (isEmpty) start.text += endTag
    else this.#add(depth, endTag)
  }

  #enter(layout: Layout): void {
    if (layout === 'block') this.#reachBlockEdge()
    else if (layout === 'unknown') this.#preceding = 'content'
    else if (layout !== 'inline') this.#preceding = 'edge'
  }

  #leave(layout: Layout, beforeElement: PrecedingText): void {
    if (layout === 'inline') return
    if (layout !== 'unknown') this.#reachBlockEdge()
    if (layout === 'hidden') this.#preceding = beforeElement
    else if (layout !== 'block') this.#preceding = 'content'
  }

  /** A browser does not show a space just before the edge of a block, so its mark is removed again. */
  #reachBlockEdge(): void {
    if (typeof this.#preceding === 'object')
      this.#preceding.text = this.#preceding.text.slice(0, -SPACE_MARK.length)
    this.#preceding = 'edge'
  }

  #text(value: string, depth: number): void {
    const collapsed = escapeText(value.replace(SPACES, ' '), SPECIAL_IN_TEXT)
    const shown = this.#preceding === 'content' ? collapsed : collapsed.replace(/^ /, '')
    if (shown === '') return
    const line = this.#add(depth, shown.replace(/^ | $/g, SPACE_MARK))
    this.#preceding = shown.endsWith(' ') ? line : 'content'
  }

  #preformatted(value: string, { depth, parent }: NodeContext): void {
    const text = parent && holdsRawText(parent) ? value : escapeText(value, SPECIAL_IN_TEXT)
    for (const line of text.split('\n')) this.#add(depth, line === '' ? '|' : `| ${line}`)
    this.#preceding = 'content'
  }

  #add(depth: number, text: string): HtmlLine {
    const line = { depth, text }
    this.#lines.push(line)
    return line
  }
}

function formatStartTag({ tagName, attrs }: Tree.Element): string {
  const attributes = attrs
    .map(({ prefix, name, value }) => ({ name: prefix ? `${prefix}:${name}` : name, value }))
    .sort((a, b) => compareCodeUnits(a.name, b.name))
    .map(({ name, value }) => ` ${name}="${escapeText(value, SPECIAL_IN_ATTRIBUTE)}"`)
  return `<${tagName}${attributes.join('')}>`
}

function formatDoctype({ name, publicId, systemId }: Tree.DocumentType): string {
  const parts = ['<!DOCTYPE', name]
  if (publicId) parts.push('PUBLIC', quote(publicId))
  else if (systemId) parts.push('SYSTEM')
  if (systemId) parts.push(quote(systemId))
  return `${parts.join(' ')}>`
}

function escapeText(text: string, special: RegExp): string {
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`)
}
