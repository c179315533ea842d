import type { DefaultTreeAdapterMap, ParserOptions, Token, DefaultTreeAdapterTypes as Tree } from 'parse5'
import { loadParse5 } from '../../support/lazy-imports.js'
import { childrenOf, holdsRawText } from './html-layout.js'
import { MAX_DEPTH, TOO_DEEP } from './indented-lines.js'
import { refusal, type Source } from './syntax-error.js'

const DOCUMENT_START = /^\s*<(?:!doctype|(?:html|head|body|frameset)[\s/>])/i
const DOCUMENT_TAG = /^<(?:!doctype|html|head|body|frameset)$/i

/** Parses HTML into its top-level nodes. Without a doctype, <html>, <head> or <body>, it is a fragment. */
export function readHtml(html: string): Tree.ChildNode[] {
  const source: Source = { text: html.replace(/^\ufeff/, ''), format: 'HTML' }
  if (DOCUMENT_START.test(source.text)) return readDocument(source)
  const nodes = readFragment(source)
  const dropped = droppedTags(source.text, nodes)
  if (dropped.some(([tag]) => DOCUMENT_TAG.test(tag))) return readDocument(source)
  // The parser drops misplaced tags, as a browser does. But a fragment may be meant for a place where they
  // are valid, so losing them could hide a change.
  if (dropped[0]) throw refusal(source, dropped[0].index, 'this tag cannot stand here, so it would be lost')
  if (nodes.some(({ nodeName }) => nodeName === 'col') && /(?:^|>)\s*[^\s<]/.test(source.text)) {
    throw refusal(source, 0, 'text cannot stand beside <col>, so it would be lost')
  }
  return nodes
}

function readDocument(source: Source): Tree.ChildNode[] {
  return loadParse5().parse(source.text, guardedOptions(source)).childNodes
}

function readFragment(source: Source): Tree.ChildNode[] {
  const options = guardedOptions(source)
  const { treeAdapter } = options
  let nodes: Tree.ChildNode[] | undefined
  // parse5 moves the nodes out of a temporary <html> one by one, in quadratic time. Take them all at once.
  const getFirstChild = (parent: Tree.ParentNode): Tree.ChildNode | null => {
    if (parent.nodeName !== 'html' || parent.sourceCodeLocation) return treeAdapter.getFirstChild(parent)
    nodes = parent.childNodes
    return null
  }
  const fragment = loadParse5().parseFragment(source.text, {
    ...options,
    treeAdapter: { ...treeAdapter, getFirstChild },
  })
  return nodes ?? fragment.childNodes
}

/** Options that refuse deep nesting, which takes quadratic time, and a tag that is never closed by `>`. */
function guardedOptions(
  source: Source,
): Required<Omit<ParserOptions<DefaultTreeAdapterMap>, 'scriptingEnabled'>> {
  const { defaultTreeAdapter, ErrorCodes } = loadParse5()
  let depth = 0
  return {
    sourceCodeLocationInfo: true,
    onParseError({ code, startOffset }) {
      if (code === ErrorCodes.eofInTag) throw refusal(source, startOffset, 'the output ends inside a tag')
    },
    treeAdapter: {
      ...defaultTreeAdapter,
      onItemPush(element) {
        if (++depth > MAX_DEPTH) throw refusal(source, element.sourceCodeLocation?.startOffset ?? 0, TOO_DEEP)
      },
      onItemPop() {
        depth--
      },
    },
  }
}

/** The start tags in the text that the parser made no node for. */
function droppedTags(text: string, nodes: readonly Tree.ChildNode[]): RegExpExecArray[] {
  const accounted = new Uint8Array(text.length)
  const mark = (location: Token.Location | null | undefined): void => {
    if (location) accounted.fill(1, location.startOffset, location.endOffset)
  }
  const pending = [...nodes]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.nodeName === '#comment') mark(node.sourceCodeLocation)
    if (!('tagName' in node)) continue
    mark(node.sourceCodeLocation?.startTag)
    // What looks like a tag is text in these, and in the CDATA sections of SVG.
    const tagsAreText = holdsRawText(node) || ['textarea', 'title'].includes(node.tagName)
    const foreign = node.namespaceURI !== loadParse5().html.NS.HTML
    for (const child of childrenOf(node)) {
      if (child.nodeName !== '#text') pending.push(child)
      else if (tagsAreText || foreign) mark(child.sourceCodeLocation)
    }
  }
  return [...text.matchAll(/<(?:!doctype|[a-z][^\s/<>]*)/gi)].filter(({ index }) => !accounted[index])
}
