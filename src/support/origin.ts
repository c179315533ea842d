import type { Place } from './errors.js'

/** Where a golden stands, so that messages can point at its lines. */
export interface Origin {
  /** How messages name the whole golden. */
  readonly name: string
  /** The file that holds it: its own or, for an inline golden, the test's source. */
  readonly file: string
  /** Vitest's name for it, if it is one of its snapshots. */
  readonly key?: string
  /** How many lines of that file come before the golden's first, or undefined if that is not known. */
  linesAbove(): number | undefined
}

/** The origin of a golden that has a file to itself. */
export function fileOrigin(file: string): Origin {
  return { name: file, file, linesAbove: () => 0 }
}

/** The origin of a golden that was passed as a string, with no `file` option. */
export const UNNAMED: Origin = fileOrigin('golden')

/** The place of the whole golden, or of one of its lines, counted from 1. */
export function placeIn(origin: Origin, line?: number): Place {
  if (line === undefined) return { file: origin.name }
  const above = origin.linesAbove()
  if (above === undefined) return { file: `${origin.name}, line ${line} of the golden`, inGolden: line }
  return { file: origin.file, line: above + line, inGolden: line }
}

/** The number that an editor shows for a line of a golden. */
export function shownLine(origin: Origin, line: number): number {
  return line + (origin.linesAbove() ?? 0)
}
