/** Turns runs of spaces and tabs into one space, trims lines and drops blank ones. Each line ends in LF. */
export function normalizeWhitespace(text: string): string {
  return text
    .replace(/[ \t]+/g, ' ')
    .split('\n')
    .map(trimLine)
    .filter((line) => line !== '')
    .map((line) => `${line}\n`)
    .join('')
}

// `String.trim` would also take no-break and other Unicode spaces, which a program prints on purpose.
function trimLine(line: string): string {
  let end = line.length
  while (line[end - 1] === ' ' || line[end - 1] === '\r') end--
  return line.slice(line.startsWith(' ') ? 1 : 0, end)
}
