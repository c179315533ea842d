// Translates between a line of one of Vitest's snapshots and a line of a golden.
//
// Snapshots written before they could have tags hold raw output, which must never run or loosen a check. So a tag in a
// snapshot has a space inside each bracket, and is a span, a wildcard, a directive, an escape or the plain name of a
// known variable. All else is text, also trailing spaces and control characters.

import { parseJson } from '../support/real-json.js'
import { type Chunk, chunksOf, escapeLine, joinChunks, jsonString } from './escape.js'
import { ESCAPE, JSON_STRING, NAME, REGEX_BODY, SPAN_NAME, tagsIn } from './scanner.js'

export type IsVariable = (name: string) => boolean

const raw = String.raw
const SPAN = `(?:${NAME})?:${SPAN_NAME}|(?:${NAME}:)?/${REGEX_BODY}/[A-Za-z]*`
const TAG = new RegExp(raw`<< (?:\.\.\.|${SPAN}|@[\w-]+|#(?:(?!>>).)*?|${JSON_STRING}|(${NAME})) >>`, 'g')
const ESCAPED_OPENER = jsonString('<<')

function readChunks(line: string, isVariable: IsVariable): Chunk[] {
  const tags = [...line.matchAll(TAG)]
    .filter(([, name]) => name === undefined || isVariable(name))
    .map(({ 0: source, index }) => ({ start: index, end: index + source.length, source }))
  return chunksOf(line, tags)
}

export function hasSnapshotTag(text: string, isVariable: IsVariable): boolean {
  return text.includes('<< ') && readChunks(text, isVariable).length > 1
}

/** Whether a recording has escaped something in this text. Such a snapshot is not an old one. */
export function hasEscapedOpener(text: string): boolean {
  return text.includes(ESCAPED_OPENER)
}

export function toGoldenLine(line: string, isVariable: IsVariable): string {
  if (!line.includes('<< ')) return escapeLine(line)
  const chunks = readChunks(line, isVariable)
  // What follows a directive that has a line to itself, such as the CR of a file's line end, is no output.
  const [before, tag, after, ...more] = chunks.map(({ text }) => text.trim())
  const isAlone =
    before === '' && after === '' && more.length === 0 && /^<< (?:#|@(?!optional|refused))/.test(tag ?? '')
  return isAlone ? (tag as string) : joinChunks(chunks)
}

export function toSnapshotLine(line: string, isVariable: IsVariable): string {
  const chunks: Chunk[] = []
  for (const chunk of chunksOf(line, tagsIn(line))) {
    const json = chunk.isTag ? ESCAPE.exec(chunk.text)?.[1] : undefined
    const isTag = chunk.isTag && json === undefined
    const text = json === undefined ? chunk.text : (parseJson(json) as string)
    const last = chunks.at(-1)
    if (!isTag && last?.isTag === false) chunks[chunks.length - 1] = { text: last.text + text, isTag }
    else chunks.push({ text, isTag })
  }
  const plain = chunks.map(({ text }) => text).join('')
  const readBack = readChunks(plain, isVariable)
  if (readBack.length === chunks.length && readBack.every(({ text }, at) => text === chunks[at]?.text))
    return plain
  return chunks
    .map(({ text, isTag }) => (isTag ? text : text.replaceAll('<< ', `${ESCAPED_OPENER} `)))
    .join('')
}
