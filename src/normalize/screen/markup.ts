// Writes a row of styled cells as text with markup, such as `[bold red]error[/]: no config`.
import { MARKUP, type Style, visibleOnSpace, wordsOf } from './style.js'

/** The style that text is printed in, with its markup words for a character and for a space. */
export interface Pen {
  readonly style: Style
  readonly words: string
  readonly spaceWords: string
}

export function penOf(style: Style): Pen {
  return { style, words: wordsOf(style), spaceWords: wordsOf(visibleOnSpace(style)) }
}

export const PLAIN: Pen = penOf({})

const MARKUP_IN_TEXT = new RegExp(String.raw`(?<!\\)(\\*)(${MARKUP})`, 'g')

type StyledRun = { text: string; words: string; spaceWords: string; blank: boolean }

export function markUp(cells: readonly { readonly text: string; readonly pen: Pen }[]): string {
  const runs: StyledRun[] = []
  for (const { text, pen } of cells) {
    const blank = text === ' '
    const words = blank ? pen.spaceWords : pen.words
    const last = runs.at(-1)
    if (last?.words === words && last.blank === blank) last.text += text
    else runs.push({ text, words, spaceWords: pen.spaceWords, blank })
  }
  const joined: { text: string; words: string }[] = []
  runs.forEach((run, at) => {
    const words = run.blank ? wordsForSpaces(run.words, [runs[at - 1], runs[at + 1]]) : run.words
    const last = joined.at(-1)
    if (last?.words === words) last.text += run.text
    else joined.push({ text: run.text, words })
  })
  return joined
    .map(({ text, words }, at) => {
      const escaped = text.replace(MARKUP_IN_TEXT, '$1$1\\$2')
      const safe = words || at < joined.length - 1 ? escaped.replace(/(?<!\\)\\+$/, '$&$&') : escaped
      return words ? `[${words}]${safe}[/]` : safe
    })
    .join('')
}

/** Spaces take a neighbour's style if they look the same in it. Unstyled spaces need it on both sides. */
function wordsForSpaces(own: string, neighbours: readonly (StyledRun | undefined)[]): string {
  const [left, right] = neighbours.map((run) => (run?.spaceWords === own ? run.words : undefined))
  if (own === '' && left !== right) return own
  return left ?? right ?? own
}

/** Removes the markup, so that a caller can tell whether two lines differ in more than their style. */
export function withoutMarkup(line: string): string {
  return line.replace(MARKUP_IN_TEXT, '')
}
