// Which lines are of one kind, such as `built api` and `built web`. Among those, a place that one of them has kept
// in a few runs is taken for chance.
import { isStructure } from '../../language/golden-text.js'
import type { RunLine } from './line-shapes.js'

const WORD = /[\p{L}\p{N}\0-\x02_]+(?:[.-][\p{L}\p{N}\0-\x02_]+)*|\S/gu
/** What each item of a list may start with: a tick or a dash, a key in quotes, or the tag for its opening bracket. */
const BULLET = /^[^\p{L}\p{N}\0-\x02\s[({<"'#>|│]+(?= )|^"(?=[^"]*":)|^<< \/.*?\/ >>/u
const SAMPLED = 20

/** The words and the punctuation marks of a shape or a key. */
export function wordsOf(text: string): string[] {
  return text.match(WORD) ?? []
}

export function indentOf({ text }: RunLine): number {
  return text.length - text.trimStart().length
}

export function isBlank({ shape }: RunLine): boolean {
  return shape === '' || shape === '<< "" >>'
}

/** Returns a test for further lines of their kind, or undefined if these lines are not of one kind. */
export function kindOf(lines: readonly RunLine[]): ((line: RunLine) => boolean) | undefined {
  const shapes = [...new Set(lines.map(({ shape }) => shape))].slice(0, SAMPLED)
  const hasShape = templateOf(shapes.map(wordsOf)) ?? bulletOf(shapes)
  const indents = new Set(lines.map(indentOf))
  // A number at the start of a line may be aligned to the right.
  const isLevel = (line: RunLine): boolean => indents.has(indentOf(line)) || /^[\0\x02]/.test(line.shape)
  return hasShape && ((line) => !isStructure(line.text) && isLevel(line) && hasShape(line.shape))
}

/** Lines are from one template if they differ in one word, or in a quarter of them, and agree in the rest. */
function templateOf(lines: readonly string[][]): ((shape: string) => boolean) | undefined {
  const [first = []] = lines
  if (lines.some(({ length }) => length !== first.length)) return undefined
  const fixed = [...first.keys()].filter((at) => lines.every((words) => words[at] === first[at]))
  if (fixed.length === 0 || first.length - fixed.length > Math.max(1, first.length / 4)) return undefined
  return (shape) => {
    const words = wordsOf(shape)
    return words.length === first.length && fixed.every((at) => words[at] === first[at])
  }
}

function bulletOf(shapes: readonly string[]): ((shape: string) => boolean) | undefined {
  const bullet = BULLET.exec(shapes[0] ?? '')?.[0]
  const hasIt = (shape: string): boolean => BULLET.exec(shape)?.[0] === bullet
  return bullet && shapes.every(hasIt) ? hasIt : undefined
}
