import { jsonString } from './escape.js'

/** The lines of a golden, without what editors add and remove: a BOM, CRs and blank lines at the end. */
export function splitGolden(text: string): string[] {
  const lines = text.replace(/^\uFEFF/, '').split(/\r?\n/)
  while (lines.length > 0 && isBlank(lines.at(-1) as string)) lines.pop()
  return lines
}

export function joinGolden(lines: readonly string[]): string {
  const end = lines.findLastIndex((line) => !isBlank(line)) + 1
  const body = end === 0 ? '' : `${lines.slice(0, end).join('\n')}\n`
  return body + `${jsonString('')}\n`.repeat(lines.length - end)
}

/** The lines as they would be after writing and reading them. Most stay the same, and are then not copied. */
export function readBack(lines: readonly string[]): readonly string[] {
  const mayChange = isBlank(lines.at(-1) ?? '') || lines.some((line) => /[\r\n\uFEFF]/.test(line))
  return mayChange ? splitGolden(joinGolden(lines)) : lines
}

export function withoutPadding(line: string): string {
  let end = line.length
  while (line[end - 1] === ' ' || line[end - 1] === '\t') end--
  return line.slice(0, end)
}

export function isBlank(line: string): boolean {
  return withoutPadding(line) === ''
}

export const CONFLICT =
  'the golden has merge-conflict markers. Resolve the conflict, or delete the golden and record it again.'

export function isConflictMarker(line: string): boolean {
  return /^<{7}(?: |$)/.test(line)
}

export function hasConflictMarker(text: string): boolean {
  return /^<{7}(?: |$)/m.test(text)
}

/** Whether a golden line is a directive, a comment or a block, and so stands for no line of output. */
export function isStructure(line: string): boolean {
  return /^\s*<<(?:%|\s*[@#])/.test(line)
}
