// Recording writes the values of variables back as tags. These finders recognise them.
import { once } from '../support/once.js'
import { quoteRegex } from '../support/quote-regex.js'
import { isPlainObject } from '../support/user-values.js'
import type { Finder, Range } from './find-values.js'
import { SEGMENT, WORD_START } from './named-spans.js'
import { FILE_URL, type Spellings, tailLength } from './path-spellings.js'
import type { Variables } from './template/nunjucks.js'

export interface VariableValue {
  /** The expression that gives it, such as `user.name`. */
  readonly code: string
  readonly text: string
}

type OnDisk = (path: string) => string | undefined

export const VARIABLE_NAME = /^(?!(?:true|false|none|null|not|and|or|in|is|if|else)$)[A-Za-z_]\w*$/

const MIN_LENGTH = 3
const MAX_DEPTH = 4
const raw = String.raw
const WORD = raw`[\p{L}\p{N}\p{M}_]`
/** The letter of a JSON escape such as `\n` is no part of the word after it. */
const START = raw`(?:${WORD_START}(?<!_)|(?<=\\[nrt]))`

/** A path may also start right after a flag such as `-I`, a URL's scheme, or Chinese or Japanese text. */
const PATH_LEAD = raw`(?<=(?:^|\s)-[A-Za-z]|\w://|(?:^|[^\p{L}/\\])[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]{1,40})`

/** A slash after a glob, an alias or a placeholder such as `<root>` does not start an absolute path. */
const NO_PLACEHOLDER = raw`(?<![*?}]|(?:^|[^\w])[@#]|\$\([^()]{0,80}\)|%\w{1,80}%|[<[]\w{0,80}(?:[Dd]ir|[Rr]oot|[Pp]ath|cwd|name|id)[>\]])`

/** The texts and numbers in the variables, also those inside plain objects and arrays. */
export function leavesOf(variables: Variables): VariableValue[] {
  const visit = (value: unknown, code: string, depth: number): VariableValue[] => {
    if (['string', 'number', 'bigint'].includes(typeof value)) return [{ code, text: String(value) }]
    if (depth === MAX_DEPTH || !(Array.isArray(value) || isPlainObject(value))) return []
    return Object.entries(value).flatMap(([key, child]) => {
      if (Array.isArray(value)) return visit(child, `${code}[${key}]`, depth + 1)
      if (VARIABLE_NAME.test(key)) return visit(child, `${code}.${key}`, depth + 1)
      return /^[\w .-]+$/.test(key) ? visit(child, `${code}["${key}"]`, depth + 1) : []
    })
  }
  const leaves = Object.entries(variables).flatMap(([name, value]) => visit(value, name, 0))
  return leaves.filter(({ text }) => [...text].length >= MIN_LENGTH && !text.includes('\n'))
}

export function variableFinder(
  leaf: VariableValue,
  spellings: Spellings | undefined,
  onDisk: OnDisk,
): Finder {
  const texts = spellings?.url ?? [leaf.text]
  const regex = once(() => new RegExp(spellings ? pathRegex(leaf, spellings) : wordRegex(leaf.text), 'gu'))
  return {
    source: `<< ${leaf.code} >>`,
    path: spellings && (spellings.windows ? 'windows' : 'posix'),
    mayMatch: (line) => texts.some((text) => line.includes(text)),
    accepts: /^(?:home|root)Dir$/.test(leaf.code)
      ? (line, match) => isLikelyPath(line, match, onDisk)
      : undefined,
    get regex(): RegExp {
      return regex()
    },
  }
}

/** A directory of one name and the next name in it, where no later name has a dot as a file's does. */
const DOUBTFUL_PATH = once(
  () => new RegExp(raw`^/[^/]+/(?!(?:/|${SEGMENT})*\.\p{L})[:{]?${SEGMENT}+(?<!\.)`, 'u'),
)

/** `/root/items/0` may as well be a JSON pointer, and `/app/login` a route. The disk or a `file://` tells. */
function isLikelyPath(line: string, { start, end }: Range, onDisk: OnDisk): boolean {
  if (!/^\/[^/]+\/?$/.test(line.slice(start, end)) || line.endsWith(FILE_URL, start)) return true
  const doubtful = DOUBTFUL_PATH().exec(line.slice(start, end + tailLength(line.slice(end))))
  return !doubtful || onDisk(doubtful[0]) !== undefined
}

function wordRegex(text: string): string {
  return `${startOf(text)}${quoteRegex(text)}${endOf(text)}`
}

function pathRegex({ code, text }: VariableValue, spellings: Spellings): string {
  // A short path such as /app may be the end of another path, so it needs a stricter start.
  const distinct = code === 'tmpDir' || text.split(/[\\/]/).length > 3
  const plain = raw`(?:${START}(?<![.~/\\-])${distinct ? '' : NO_PLACEHOLDER}|${PATH_LEAD})(?:${alternatives(spellings.plain)})`
  const url = `(?<=${FILE_URL})(?:${alternatives(spellings.url)})`
  const end = /[\\/]$/.test(text) ? '' : `(?![.-]?${WORD})`
  return `(?:${url}|${plain})${end}`
}

function startOf(text: string): string {
  if (/^\d/.test(text)) return raw`(?:${START}(?<!\d\.)${/^\d+\.\d/.test(text) ? `|(?<=${START}v)` : ''})`
  return new RegExp(`^${WORD}`, 'u').test(text) ? START : ''
}

function endOf(text: string): string {
  if (/\d$/.test(text)) return raw`(?!${WORD}|\.\d)`
  return new RegExp(`${WORD}$`, 'u').test(text) ? `(?!${WORD})` : ''
}

function alternatives(texts: readonly string[]): string {
  return texts
    .toSorted((a, b) => b.length - a.length)
    .map(quoteRegex)
    .join('|')
}
