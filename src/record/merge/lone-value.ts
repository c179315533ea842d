// When a wildcard's neighbour has changed, we cannot tell which words it stood for. It is then kept only if
// there is exactly one value for it to cover: a token with digits, or a path.
import type { Range } from '../../language/find-values.js'
import { FILE_URL } from '../../language/path-spellings.js'
import type { AlignedLine, Direction, Neighbour } from './neighbours.js'
import { isTag } from './tokens.js'

const raw = String.raw
const BREAK = raw`\s"'\x60()[\]{}<>,;`
const NAME = `[^${BREAK}:]`
const WITH_DIGIT = raw`\p{L}*\p{N}[\p{L}\p{N}]*`
const TOKEN = raw`(?<![\p{L}\p{N}])(?:\p{L}[_-])?${WITH_DIGIT}(?:(?:[.,:_-]|-[a-f]{4}-)${WITH_DIGIT})*`
const ABSOLUTE = raw`(?<![\p{L}\p{N}.:\\/])(?:file://|[A-Za-z]:)?[\\/]?(?<=[\\/])${NAME}+`
const VALUE = new RegExp(`(${ABSOLUTE})|${TOKEN}`, 'gu')
const REST_OF_PATH = new RegExp(raw`(^${NAME}*[\\/]${NAME}*)|${TOKEN}`, 'gu')
const BREAKS = new RegExp(`[${BREAK}]`)
/** Six letters in a row make a token a word, even with digits in it, unless they could be part of a hash. */
const WORDY = /(?![a-f]{6})\p{L}{6}/u
const MAX_LENGTH = 2000

/** `left` and `right` are the wildcard's neighbours, where they are unchanged. */
export function loneValue(
  line: AlignedLine,
  at: number,
  left?: Neighbour,
  right?: Neighbour,
): Range | undefined {
  const [before, after] = [limitOf(line, at, -1, left), limitOf(line, at, 1, right)]
  const room = line.text.slice(before.limit, after.limit)
  if (room.length > MAX_LENGTH) return undefined
  const inPath = left && /[\\/]/.test(line.text.charAt(before.limit - 1))
  const values = [...room.matchAll(inPath ? REST_OF_PATH : VALUE)].flatMap(
    ({ 0: token, 1: path, index }): Range | [] => {
      const value = path
        ? partOfPath(path, before.attached, after.attached)
        : partOfToken(token, after.attached)
      let [start, end] = [before.limit + index, before.limit + index + value.length]
      // A neighbour that touches the value's brackets shows that the wildcard stood for those too.
      const bracketed = ['()', '[]'].includes(`${line.text[start - 1]}${line.text[end]}`)
      if (bracketed && (left?.position === start - 1 || right?.position === end + 1))
        [start, end] = [start - 1, end + 1]
      // If the wildcard had a space before it the token must too, and likewise if it had none.
      const apart = path || (before.attached === '' ? BREAKS : /\S/).test(line.text[start - 1] ?? ' ')
      if (value === '' || !(left ? start === left.position : apart) || (right?.position ?? end) !== end)
        return []
      return { start: start + (value.startsWith(FILE_URL) ? FILE_URL.length : 0), end }
    },
  )
  return values.length === 1 ? values[0] : undefined
}

interface SearchLimit {
  /** The nearest word or tag that is still there ends the search. */
  readonly limit: number
  /** The golden's text from the wildcard to the limit, or to a space, quote or bracket. */
  readonly attached: string
}

function limitOf(line: AlignedLine, at: number, direction: Direction, neighbour?: Neighbour): SearchLimit {
  const { tokens, places, text } = line
  let passed = ''
  let limit = neighbour?.position
  for (let other = at + direction; limit === undefined; other += direction) {
    const token = tokens[other]
    const place = places[other]?.[direction < 0 ? 'end' : 'start']
    const firm = token?.kind !== 'punctuation' || tokens[other + direction]?.kind === 'wildcard'
    const written = !token || isTag(token) ? ' ' : token.text
    if (!token) limit = direction < 0 ? 0 : text.length
    else if (place !== undefined && firm) limit = place
    else passed = direction < 0 ? written + passed : passed + written
  }
  const parts = passed.split(BREAKS)
  return { limit, attached: parts.at(direction < 0 ? -1 : 0) as string }
}

/** If the golden has a file name after the wildcard, the wildcard covers only the path's directories. */
function partOfPath(path: string, before: string, after: string): string {
  if (!/(?:^|[\\/])$/.test(before)) return ''
  if (after === '' || after.startsWith(':')) return path
  const slash = Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\'))
  const sameFile = slash === path.length - 1 && /[\\/]$/.test(after)
  const sibling = /^[\\/]?[^\\/]*$/.test(after)
  return sameFile || sibling ? path.slice(0, /^[\\/]/.test(after) ? slash : slash + 1) : ''
}

/** If the golden has a unit after the wildcard, the wildcard covers only the number. */
function partOfToken(token: string, after: string): string {
  if (WORDY.test(token)) return ''
  return /^\p{L}/u.test(after) ? token.replace(/(?<=^[\d.,]+)\p{L}+$/u, '') : token
}
