import type { GoldenBlock } from '../../language/compile.js'
import type { RenderedLine } from '../../language/template/render.js'
import { deletes, type Patch } from './patch.js'

/** The directives of a block that must go, because the patch has deleted whole parts of it. */
export function spareDirectives(
  { kind, parts = [], dividers, first, last, fixed }: GoldenBlock,
  patch: Patch,
  getsNewPart: boolean,
): Pick<RenderedLine, 'first' | 'fixed' | 'pieces'>[] {
  const stays = parts.map((part) => part.some((rule) => !deletes(patch, rule.first)))
  if (stays.every(Boolean)) return []
  const firstKept = stays.indexOf(true)
  const spare = dividers.filter((_, at) => !stays[at + 1] || at < firstKept)
  // With no `@and` left, the lines of the one record would be free to change their order.
  const isLastRecord = kind === 'unordered' && spare.length === dividers.length && !getsNewPart
  return isLastRecord
    ? [...spare, ...[first, last].map((line) => ({ first: line, fixed, pieces: [] }))]
    : spare
}
