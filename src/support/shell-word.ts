import { realPlatform } from './real-node.js'

/** A path as one word of a command that a message suggests, so that pasting it runs nothing else. */
export function shellWord(path: string): string {
  const word = path.startsWith('-') ? `./${path}` : path
  return realPlatform === 'win32' ? forWindows(word) : forPosix(word)
}

function forPosix(word: string): string {
  if (/^[\p{L}\p{M}\p{N}_@+=:,./-]+$/u.test(word)) return word
  return `'${word.replaceAll("'", "'\\''").replace(/\p{Cc}/gu, '?')}'`
}

/** cmd.exe and PowerShell share only double quotes. What either would still read inside them is replaced. */
function forWindows(word: string): string {
  if (/^[\p{L}\p{M}\p{N}_+:./-]+$/u.test(word)) return word
  return `"${word.replace(/[\p{Cc}"“”„%!$`]/gu, '?')}"`
}
