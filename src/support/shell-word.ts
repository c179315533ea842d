/** A path as one word of a command that a message suggests, so that pasting it runs nothing else. */
export function shellWord(path: string): string {
  const word = path.startsWith('-') ? `./${path}` : path
  return /^[\p{L}\p{M}\p{N}_@+=:,./-]+$/u.test(word)
    ? word
    : `'${word.replaceAll("'", "'\\''").replace(/\p{Cc}/gu, '?')}'`
}
