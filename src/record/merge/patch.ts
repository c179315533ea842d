import { compact } from '../record-line.js'

/** Changes to the lines of a golden, counted from 0. All other lines stay exactly as they are. */
export interface Patch {
  /** The new text of a line, or undefined to delete it. */
  readonly replaced: Map<number, string | undefined>
  /** New lines, by the line that they go before. */
  readonly inserted: Map<number, string[]>
}

export function deletes({ replaced }: Patch, line: number): boolean {
  return replaced.has(line) && replaced.get(line) === undefined
}

export function applyPatch(source: readonly string[], { replaced, inserted }: Patch): string[] {
  const lines: string[] = []
  let fresh: (string | undefined)[] = []
  for (let at = 0; at <= source.length; at++) {
    for (const line of inserted.get(at) ?? []) fresh.push(line)
    if (replaced.has(at)) {
      fresh.push(replaced.get(at))
      continue
    }
    if (fresh.length > 0) for (const line of compact(fresh)) lines.push(line)
    fresh = []
    if (at < source.length) lines.push(source[at] as string)
  }
  return lines
}
