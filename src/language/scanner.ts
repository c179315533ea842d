// Splits a golden line into literal text and tags:
//
//   << "json" >>   << ... >>   << /regex/ >>   << :span >>   << name:span >>   << name:/regex/ >>
//   << expression >>   << @directive >>   << # comment >>   <<% block %>>
//
// `<<` opens a tag only where `>>` follows on the line. In a longer run of `<`, the last two open it.

import type { SpanPart } from '../engine/line-pattern.js'
import { Span } from '../engine/span.js'
import { GoldenError, messageOf } from '../support/errors.js'
import { placeIn } from '../support/origin.js'
import { parseJson } from '../support/real-json.js'
import { safeLine } from '../support/safe-text.js'
import type { Context } from './context.js'
import type { Mark } from './find-values.js'
import { isBlank, withoutPadding } from './golden-text.js'
import type { Spans } from './named-spans.js'

const DIRECTIVES = [
  'skip',
  'unordered',
  'interleaved',
  'and',
  'end',
  'optional',
  'refused',
  'no-eol',
] as const

export type Directive = (typeof DIRECTIVES)[number]

export type Token =
  | { readonly kind: 'text'; readonly text: string; readonly source?: string }
  | { readonly kind: 'any'; readonly source: string }
  | (SpanPart & { readonly source: string })
  | { readonly kind: 'expression'; readonly code: string; readonly source: string }
  | { readonly kind: 'block'; readonly code: string; readonly source: string }
  | { readonly kind: 'directive'; readonly name: Directive; readonly source: string }
  | { readonly kind: 'comment'; readonly source: string }

/** Blank text that was typed as such, and not as a JSON string. */
export function isSpace(token: Token | { readonly kind: 'value' | 'inert' }): boolean {
  return token.kind === 'text' && !token.source && isBlank(token.text)
}

type Tag = Token & { readonly source: string }

export const LITERAL_HINT = 'For a literal <<, write << "<<" >>.'

const raw = String.raw
const tag = (body: string): RegExp => new RegExp(`<<[ \\t]*${body}[ \\t]*>>`, 'ys')
export const JSON_STRING = raw`"(?:[^"\\]|\\.)*"`
export const NAME = raw`[A-Za-z_]\w*`
export const REGEX_BODY = raw`(?:[^/\\[]|\\.|\[(?:[^\]\\]|\\.)*\])+`
export const SPAN_NAME = raw`[A-Za-z_][\w-]*(?:\((?:${JSON_STRING}|[^()"])*\)|\([^()]*\))?`
const QUOTED = raw`${JSON_STRING}|'(?:[^'\\]|\\.)*'`
const STRING = tag(`(${JSON_STRING})`)
const ANY = tag(raw`\.\.\.`)
const REGEX = tag(`(?:(${NAME}):)?/(${REGEX_BODY})/([A-Za-z]*)`)
const NAMED = tag(`(${NAME})?:(${SPAN_NAME})`)
const DIRECTIVE = tag('@(.*?)')
const COMMENT = tag('#.*?')
const EXPRESSION = tag(`((?:${QUOTED}|[^"'])*?)`)
const BLOCK = new RegExp(`<<%((?:${QUOTED}|[^"'])*?)%>>`, 'ys')

/** A whole tag that is only escaped text. Its group is the JSON string. */
export const ESCAPE = new RegExp(raw`^<<\s*(${JSON_STRING})\s*>>$`)

const FORMS = [BLOCK, STRING, ANY, REGEX, NAMED, DIRECTIVE, COMMENT, EXPRESSION]

/** Where the first tag from `from` on opens, or -1. */
function nextTag(line: string, from: number): number {
  let open = line.indexOf('<<', from)
  if (open < 0) return -1
  while (line[open + 2] === '<') open++
  return line.includes('>>', open + 2) ? open : -1
}

function upToCloser(line: string, open: number): string {
  return line.slice(open, line.indexOf('>>', open + 2) + 2)
}

function matchAt(form: RegExp, line: string, open: number): RegExpExecArray | null {
  form.lastIndex = open
  return form.exec(line)
}

export function hasTag(line: string): boolean {
  return nextTag(line, 0) >= 0
}

/** The tags of a line, including invalid ones. */
export function tagsIn(line: string): Mark[] {
  const tags: Mark[] = []
  for (let start = nextTag(line, 0); start >= 0; start = nextTag(line, (tags.at(-1) as Mark).end)) {
    const form = FORMS.find((form) => matchAt(form, line, start))
    const source = form ? line.slice(start, form.lastIndex) : upToCloser(line, start)
    tags.push({ start, end: start + source.length, source })
  }
  return tags
}

export function sourceOf(token: Token): string {
  return token.kind === 'text' ? (token.source ?? token.text) : token.source
}

export class Scanner {
  readonly #tags = new Map<string, Tag>()
  /** The last line's tokens. Long goldens repeat them, and reusing them saves most of the time and memory. */
  readonly #scratch: Token[] = []

  constructor(private readonly context: Context) {}

  scan(written: string, line: number): Token[] {
    const text = withoutPadding(this.context.plain(written))
    const tokens = this.#scratch
    let count = 0
    let from = 0
    const addText = (to: number): void => {
      const above = tokens[count]
      const same = above?.kind === 'text' && !above.source && above.text.length === to - from
      tokens[count++] =
        same && text.startsWith(above.text, from) ? above : { kind: 'text', text: text.slice(from, to) }
    }
    for (let open = nextTag(text, 0); open >= 0; open = nextTag(text, from)) {
      if (open > from) addText(open)
      const above = tokens[count]
      const found =
        above?.source && text.startsWith(above.source, open)
          ? (above as Tag)
          : (this.#tags.get(upToCloser(text, open)) ?? this.#read(text, open, line))
      tokens[count++] = found
      from = open + found.source.length
    }
    if (from < text.length) addText(text.length)
    return tokens.slice(0, count)
  }

  #read(text: string, open: number, line: number): Tag {
    const found = readTag(text, open, this.context.spans, (cause) => {
      throw new GoldenError(
        `${safeLine(upToCloser(text, open))}: ${cause}`,
        placeIn(this.context.origin, line),
      )
    })
    this.#tags.set(found.source, found)
    return found
  }
}

function readTag(text: string, open: number, spans: Spans, fail: (cause: string) => never): Tag {
  const at = (form: RegExp): RegExpExecArray | null => matchAt(form, text, open)

  if (text[open + 2] === '%') {
    const [source, code = ''] = at(BLOCK) ?? fail(`a block tag ends with %>>. ${LITERAL_HINT}`)
    return { kind: 'block', code: code.trim(), source }
  }

  let match = at(STRING)
  if (match) return { kind: 'text', text: readString(match[1] as string, fail), source: match[0] }

  match = at(ANY)
  if (match) return { kind: 'any', source: match[0] }

  match = at(REGEX)
  if (match) {
    const [source, capture, body = '', flags] = match
    return { kind: 'span', span: readRegex(body, flags, fail), capture, source }
  }

  match = at(NAMED)
  if (match) {
    const [source, capture, name = ''] = match
    return { kind: 'span', span: (spans.get(name) ?? fail(spans.whyUnknown(name))).span, capture, source }
  }

  match = at(DIRECTIVE)
  if (match) {
    const [source, word] = match
    const name = DIRECTIVES.find((directive) => directive === word)
    const known = DIRECTIVES.map((directive) => `@${directive}`).join(', ')
    return { kind: 'directive', name: name ?? fail(`unknown directive. Known directives: ${known}.`), source }
  }

  match = at(COMMENT)
  if (match) return { kind: 'comment', source: match[0] }

  const [source, code = ''] = at(EXPRESSION) ?? fail(`a quote in this tag is not closed. ${LITERAL_HINT}`)
  if (/^[\u00a0\u202f]|[\u00a0\u202f]$/.test(code)) {
    fail('the tag holds a no-break space (U+00A0). Replace it with a plain space.')
  }
  if (code === '') fail(`the tag is empty. ${LITERAL_HINT}`)
  if (/^(\w+:)?\//.test(code)) fail(`a regex is written /like this/, with \\/ for a slash. ${LITERAL_HINT}`)
  return { kind: 'expression', code, source }
}

function readString(json: string, fail: (cause: string) => never): string {
  try {
    return parseJson(json) as string
  } catch (error) {
    return fail(`not a JSON string (${messageOf(error)}). Write a backslash as \\\\.`)
  }
}

function readRegex(body: string, flags: string | undefined, fail: (cause: string) => never): Span {
  try {
    return new Span(new RegExp(body, flags))
  } catch (error) {
    return fail(`${messageOf(error)}. Correct the regex.`)
  }
}
