// How a browser lays elements out by default, as far as that decides which whitespace shows.
// These lists shape the text in golden files: a name added here changes what users have stored.
import type { DefaultTreeAdapterTypes as Tree } from 'parse5'

/**
 * - `block`: whitespace shows on neither side of its tags.
 * - `inline`: its tags have no effect on whitespace, as with `<b>`.
 * - `box`: whitespace shows around it, but not at the start or end of its content, as with `<button>`.
 * - `hidden`: it is not displayed, so the text before it runs on into the text after it.
 * - `unknown`: whitespace may show on both sides of its tags.
 */
export type Layout = 'block' | 'inline' | 'box' | 'hidden' | 'unknown'

const HTML = 'http://www.w3.org/1999/xhtml'

const names = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/))

const BLOCK =
  names(`address article aside blockquote body br caption center col colgroup dd details dir div dl
  dt fieldset figcaption figure footer form frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li
  listing main menu nav ol optgroup option p plaintext pre search section summary table tbody td tfoot th thead
  tr ul xmp`)
const INLINE =
  names(`a abbr b bdi bdo big cite code data del dfn em font i ins kbd label mark s samp small span
  strike strong sub sup time tt u var`)
const BOX = names('audio button select video')
const HIDDEN = names('base link meta script style template title')
const VOID = names(
  'area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr',
)
const RAW_TEXT = names('iframe noembed noframes noscript plaintext script style xmp')
const PREFORMATTED = names('listing pre script style textarea')
const SVG_INLINE = names('a textPath tspan')

export function layoutOf(element: Tree.Element, parent: Tree.Element | undefined): Layout {
  const name = element.tagName
  if (/display|float|position/i.test(attribute(element, 'style') ?? '')) return 'unknown'
  if (attribute(element, 'hidden') !== undefined || attribute(element, 'popover') !== undefined)
    return 'unknown'
  if (element.namespaceURI !== HTML) {
    if (parent?.namespaceURI !== element.namespaceURI) return 'box'
    if (SVG_INLINE.has(name)) return 'inline'
    return parent.tagName === 'text' || SVG_INLINE.has(parent.tagName) ? 'unknown' : 'block'
  }
  if (BLOCK.has(name)) return 'block'
  if (BOX.has(name)) return 'box'
  if (HIDDEN.has(name)) return 'hidden'
  // An empty inline element is usually an icon that a stylesheet fills.
  return INLINE.has(name) && element.childNodes.length > 0 ? 'inline' : 'unknown'
}

export function keepsWhitespace(element: Tree.Element): boolean {
  return (
    PREFORMATTED.has(element.tagName) ||
    holdsRawText(element) ||
    /white-space[-a-z]*\s*:\s*(?:pre|break-spaces)/i.test(attribute(element, 'style') ?? '') ||
    attribute(element, 'space') === 'preserve'
  )
}

/** Whether the content is taken as written, without tags or character references. */
export function holdsRawText(element: Tree.Element): boolean {
  return element.namespaceURI === HTML && RAW_TEXT.has(element.tagName)
}

export function isVoid(element: Tree.Element): boolean {
  return element.namespaceURI === HTML && VOID.has(element.tagName)
}

export function childrenOf(element: Tree.Element | Tree.Template): Tree.ChildNode[] {
  return ('content' in element ? element.content : element).childNodes
}

function attribute(element: Tree.Element, name: string): string | undefined {
  return element.attrs.find((candidate) => candidate.name === name)?.value
}
