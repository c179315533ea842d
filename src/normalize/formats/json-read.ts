import type { GoldenError } from '../../support/errors.js'
import { parseJson } from '../../support/real-json.js'
import { type Data, type MappingEntry, mappingOf } from './data.js'
import { MAX_DEPTH, TOO_DEEP } from './indented-lines.js'
import { refusal } from './syntax-error.js'

const SPACE = /[ \t\r\n]*/y
// A literal is taken whole, so that `01` or `truefalse` is never read as two top-level values.
const WORD = /[\w.+-]*/y
const LITERAL = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/
const UNESCAPED = /[^"\\\x00-\x1f]*/y
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y

/** Reads one or more top-level values. `JSON.parse` would round numbers and drop duplicate keys. */
export function readJson(text: string): Data[] {
  return new JsonReader(text).values()
}

class JsonReader {
  readonly #text: string
  #offset: number

  constructor(text: string) {
    this.#text = text
    this.#offset = text.startsWith('\ufeff') ? 1 : 0
  }

  values(): Data[] {
    const values: Data[] = []
    do values.push(this.#value(0))
    while (this.#peek() !== undefined)
    return values
  }

  #value(depth: number): Data {
    const first = this.#peek()
    if (first === '"') return this.#string()
    if (first !== '[' && first !== '{') return this.#literal()
    if (depth >= MAX_DEPTH) throw this.#refuse(TOO_DEEP)
    if (first === '[') return { kind: 'list', items: this.#members(']', () => this.#value(depth + 1)) }
    return mappingOf(this.#members('}', () => this.#entry(depth + 1)))
  }

  #members<Member>(close: string, readMember: () => Member): Member[] {
    const members: Member[] = []
    this.#offset++
    if (this.#take(close)) return members
    do members.push(readMember())
    while (this.#take(','))
    if (!this.#take(close)) throw this.#expected(`"," or "${close}"`)
    return members
  }

  #entry(depth: number): MappingEntry {
    if (this.#peek() !== '"') throw this.#expected('a key in double quotes')
    const key = this.#string()
    if (!this.#take(':')) throw this.#expected('":"')
    return { key, value: this.#value(depth) }
  }

  #string(): Data {
    const start = this.#offset++
    do this.#skip(UNESCAPED)
    while (this.#skip(ESCAPE))
    const next = this.#text[this.#offset]
    if (next === '\\') throw this.#refuse('this is not a JSON escape')
    if (next === undefined) throw this.#expected('a closing quote')
    if (next !== '"') throw this.#refuse('a string holds a line break or control character')
    this.#offset++
    return { kind: 'string', text: parseJson(this.#text.slice(start, this.#offset)) as string }
  }

  #literal(): Data {
    const start = this.#offset
    this.#skip(WORD)
    const text = this.#text.slice(start, this.#offset)
    if (LITERAL.test(text)) return { kind: 'literal', text }
    this.#offset = start
    throw this.#expected('a value')
  }

  #peek(): string | undefined {
    this.#skip(SPACE)
    return this.#text[this.#offset]
  }

  #take(character: string): boolean {
    const found = this.#peek() === character
    if (found) this.#offset++
    return found
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset
    const found = pattern.test(this.#text)
    if (found) this.#offset = pattern.lastIndex
    return found
  }

  #expected(what: string): GoldenError {
    return this.#refuse(`expected ${what}${this.#offset < this.#text.length ? '' : ', but the output ends'}`)
  }

  #refuse(problem: string): GoldenError {
    return refusal({ text: this.#text, format: 'JSON' }, this.#offset, problem)
  }
}
