// On Windows, a recording looks for the backslashes of a relative path that ends in a file's name, such as `dist\a.js`.
import { once } from '../support/once.js'
import type { Finder } from './find-values.js'
import { JSON_SEP, SEP } from './path-spellings.js'

const raw = String.raw
const NAME = raw`[\p{L}\p{N}_.@~+-]{1,255}`

function finderOf(source: string, separator: string): Finder {
  const before = raw`(?<=(?:^|[\s"'\x60(=[])(?:${NAME}${separator}){0,40}${NAME})`
  const after = raw`(?=(?:${NAME}${separator}){0,40}${NAME}\.[A-Za-z]\w{0,9}(?![\w\\]))`
  const regex = once(() => new RegExp(before + separator + after, 'gu'))
  return {
    source,
    mayMatch: (line) => line.includes('\\'),
    get regex(): RegExp {
      return regex()
    },
  }
}

/** Not the `\.` of a regex, and not an escape such as `\n` in a quoted text. */
const BACKSLASH = raw`\\(?!\.[^.])(?:(?![nrt])|(?<!"[^"\s]{0,255}))`

export const SEPARATOR_FINDERS: readonly Finder[] = [finderOf(SEP, BACKSLASH), finderOf(JSON_SEP, raw`\\\\`)]
