import { type LinePattern, literalsOf } from '../line-pattern.js'

const WORD = /[\p{L}\p{N}]+/gu
const IN_SEVERAL = -1

/**
 * For each pattern, the index of a text with which it shares a word that no other pattern or text has, or -1.
 * Even if every line has changed, such a word (a name, an id) says which line became which.
 */
export function byRareWords(patterns: readonly LinePattern[], texts: readonly string[]): Int32Array {
  const inPatterns = indexByWord(patterns.map((pattern) => literalsOf(pattern).join(' ')))
  const inTexts = indexByWord(texts, inPatterns)
  const partners = new Int32Array(patterns.length).fill(-1)
  for (const [word, text] of inTexts) {
    const pattern = inPatterns.get(word) as number
    if (text !== IN_SEVERAL && pattern !== IN_SEVERAL && partners[pattern] === -1) partners[pattern] = text
  }
  return partners
}

function indexByWord(texts: readonly string[], among?: ReadonlyMap<string, number>): Map<string, number> {
  const indexes = new Map<string, number>()
  texts.forEach((text, at) => {
    for (const word of text.slice(0, 200).match(WORD) ?? []) {
      // A Map holds some 16 million keys at most.
      if ((among && !among.has(word)) || (indexes.size > 4_000_000 && !indexes.has(word))) continue
      indexes.set(word, (indexes.get(word) ?? at) === at ? at : IN_SEVERAL)
    }
  })
  return indexes
}
