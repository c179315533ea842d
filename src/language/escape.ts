import { toJson } from '../support/real-json.js'
import { unicodeEscape } from '../support/safe-text.js'
import { eachStretch, type Mark } from './find-values.js'

/** A stretch of a line of golden text: literal text, or a tag as it is written. */
export interface Chunk {
  readonly text: string
  readonly isTag: boolean
}

// Control characters, invisible ones that editors drop or break at, and U+0338, which would fuse with `>`.
const UNSAFE =
  '\\x00-\\x08\\x0a-\\x1f\\x7f-\\x9f\\u0338\\u200b\\u2028-\\u202e\\u2066-\\u2069\\ufeff\\p{Surrogate}'
const UNSAFE_RUN = new RegExp(`((?:\\x1b\\[[\\d;:?]*[A-Za-z]|[${UNSAFE}])+)`, 'u')
const UNSAFE_OR_ODD_SPACE = new RegExp(`[${UNSAFE}]|[^\\S ]`, 'gu')
const PLAIN = /^[ -;=-~]*$/

/** The tag that matches exactly this text. */
export function jsonString(text: string): string {
  return `<< ${escapeUnsafe(toJson(text))} >>`
}

/** Spells invisible characters as `\uXXXX`, which JSON and regexes both read. */
export function escapeUnsafe(text: string): string {
  return text.replace(UNSAFE_OR_ODD_SPACE, unicodeEscape)
}

/** The text with each mark's tag in place of its stretch. */
export function chunksOf(line: string, marks: readonly Mark[]): Chunk[] {
  const chunks: Chunk[] = []
  eachStretch(
    line,
    marks,
    (text) => chunks.push({ text, isTag: false }),
    ({ source }) => chunks.push({ text: source, isTag: true }),
  )
  return chunks
}

/** Joins chunks into a golden line. Text that would be read as a tag, or lost by an editor, is escaped. */
export function joinChunks(chunks: readonly Chunk[]): string {
  const needsNoEscape =
    chunks.every(({ text, isTag }) => isTag || PLAIN.test(text)) && !chunks.at(-1)?.text.endsWith(' ')
  if (needsNoEscape) return chunks.map(({ text }) => text).join('')
  let line = ''
  let closerFollows = false
  let tagFollows = false
  for (const { text, isTag } of escapeInvisible(chunks).reverse()) {
    if (text === '') continue
    line = (isTag ? text : escapeOpeners(text, closerFollows, tagFollows)) + line
    closerFollows ||= isTag || text.includes('>>')
    tagFollows = isTag
  }
  return line
}

/** The golden line that matches exactly this text. */
export function escapeLine(text: string): string {
  return PLAIN.test(text) && !text.endsWith(' ') ? text : joinChunks([{ text, isTag: false }])
}

function escapeInvisible(chunks: readonly Chunk[]): Chunk[] {
  return chunks.flatMap((chunk, at) => {
    if (chunk.isTag) return chunk
    const body = at === chunks.length - 1 ? chunk.text.trimEnd() : chunk.text
    const texts = PLAIN.test(body) ? [body] : body.split(UNSAFE_RUN)
    if (body !== chunk.text) texts.push(chunk.text.slice(body.length))
    return texts.map((text, odd) =>
      odd % 2 ? { text: jsonString(text), isTag: true } : { text, isTag: false },
    )
  })
}

function escapeOpeners(text: string, closerFollows: boolean, tagFollows: boolean): string {
  const lastCloser = closerFollows ? text.length : text.lastIndexOf('>>')
  return text.replace(/<+/g, (run, at: number) => {
    const opens = run.length > 1 ? at < lastCloser : tagFollows && at + 1 === text.length
    // Seven would be taken for a merge conflict.
    return opens || (at === 0 && run.length === 7) ? jsonString(run) : run
  })
}
