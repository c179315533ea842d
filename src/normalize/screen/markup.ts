// A row of styled cells as text, such as `[bold red]error[/]: no config`.
import { type Look, MARKUP, onSpace, wordsOf } from './look.js'

/** A look, with its words worked out once. */
export interface Pen {
  readonly look: Look
  readonly words: string
  readonly spaceWords: string
}

export function penOf(look: Look): Pen {
  return { look, words: wordsOf(look), spaceWords: wordsOf(onSpace(look)) }
}

export const PLAIN: Pen = penOf({})

const LOOKALIKE = new RegExp(String.raw`(?<!\\)(\\*)(${MARKUP})`, 'g')

export function markUp(cells: readonly { readonly text: string; readonly pen: Pen }[]): string {
  const runs: { text: string; words: string; spaceWords: string; blank: boolean }[] = []
  for (const { text, pen } of cells) {
    const blank = text === ' '
    const words = blank ? pen.spaceWords : pen.words
    const last = runs.at(-1)
    if (last?.words === words && last.blank === blank) last.text += text
    else runs.push({ text, words, spaceWords: pen.spaceWords, blank })
  }
  // Spaces go with a neighbour in whose style they would look as they do. Plain ones need it on both sides.
  const joined: { text: string; words: string }[] = []
  runs.forEach((run, at) => {
    const [left, right] = [runs[at - 1], runs[at + 1]].map((other) =>
      other?.spaceWords === run.words ? other.words : undefined,
    )
    const words = (run.blank && (run.words ? (left ?? right) : left === right && left)) || run.words
    const last = joined.at(-1)
    if (last?.words === words) last.text += run.text
    else joined.push({ text: run.text, words })
  })
  return joined
    .map(({ text, words }, at) => {
      const escaped = text.replace(LOOKALIKE, '$1$1\\$2')
      const safe = words || at < joined.length - 1 ? escaped.replace(/(?<!\\)\\+$/, '$&$&') : escaped
      return words ? `[${words}]${safe}[/]` : safe
    })
    .join('')
}

/** For telling whether two lines differ in more than their look. */
export function withoutMarkup(line: string): string {
  return line.replace(LOOKALIKE, '')
}
