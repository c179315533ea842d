import { type LinePattern, literalsOf } from '../line-pattern.js'

const WORD = /[\p{L}\p{N}]+/gu
const MANY = -1

/**
 * For each pattern, the text that shares with it a word which no other pattern or text has, or -1.
 * Where every line has changed, such a word (a name, an id) still says which line became which.
 */
export function byRareWords(patterns: readonly LinePattern[], texts: readonly string[]): Int32Array {
  const inPatterns = soleOwners(patterns.map((pattern) => literalsOf(pattern).join(' ')))
  const inTexts = soleOwners(texts, inPatterns)
  const partners = new Int32Array(patterns.length).fill(-1)
  for (const [word, text] of inTexts) {
    const pattern = inPatterns.get(word) as number
    if (text !== MANY && pattern !== MANY && partners[pattern] === -1) partners[pattern] = text
  }
  return partners
}

function soleOwners(texts: readonly string[], among?: ReadonlyMap<string, number>): Map<string, number> {
  const owners = new Map<string, number>()
  texts.forEach((text, at) => {
    for (const word of text.slice(0, 200).match(WORD) ?? []) {
      // A Map holds some 16 million keys at most.
      if ((among && !among.has(word)) || (owners.size > 4_000_000 && !owners.has(word))) continue
      owners.set(word, (owners.get(word) ?? at) === at ? at : MANY)
    }
  })
  return owners
}
