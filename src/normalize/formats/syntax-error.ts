import { GoldenError } from '../../support/errors.js'
import { quote } from './data.js'

export type Format = 'JSON' | 'YAML' | 'HTML'

/** The output being normalized, and the format that the `normalize` option says it has. */
export interface Source {
  readonly text: string
  readonly format: Format
}

const EXCERPT_RADIUS = 24

/** The error for output that cannot be read in its format, pointing at `offset`. */
export function refusal({ text, format }: Source, offset: number, problem: string): GoldenError {
  const before = text.slice(0, offset)
  const line = before.split('\n').length
  const column = offset - before.lastIndexOf('\n')
  const excerpt = text.slice(Math.max(0, offset - EXCERPT_RADIUS), offset + EXCERPT_RADIUS)
  return new GoldenError(
    `cannot normalize as ${format} at column ${column}, near ${quote(excerpt)}: ${problem}. ` +
      `Correct the output, pass only its ${format} part to match(), ` +
      `or remove normalize: '${format.toLowerCase()}' to compare it as text.`,
    { file: 'output', line },
  )
}
