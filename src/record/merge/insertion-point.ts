import type { Addition, AuditLine } from '../../engine/align/audit.js'
import type { Golden, GoldenRule, GoldenStep, SourceLines } from '../../language/compile.js'

/** The golden line that a new line goes before. */
export function insertionPoint(
  { steps, source, nesting }: Golden,
  gap: NonNullable<AuditLine['gap']>,
  addition: Addition | undefined,
  changed: (step: GoldenStep) => boolean,
): { at: number; blocked: SourceLines['fixed'] } {
  const next = steps[gap.step]
  const previous = steps[gap.step - 1]
  const part = gap.inside ? (addition?.part as readonly GoldenRule[] | undefined) : undefined
  if (part) {
    const above = part[(addition as Addition).index - 1]
    return { at: above ? above.last + 1 : (part[0] as GoldenRule).first, blocked: (above ?? part[0])?.fixed }
  }
  if (gap.inside && next) return { at: next.last, blocked: next.fixed }

  const from = previous ? previous.last + 1 : 0
  const to = next ? next.first : source.length
  if (from > to) return { at: to, blocked: next?.fixed ?? 'loop' }
  const depth = (at: number): number => nesting?.[at]?.depth ?? 0
  const inLoop = (at: number): boolean => nesting?.[at]?.inLoop === true

  // Beside a changed line, the new line goes in the same branch. Otherwise it goes outside as many blocks as
  // it can, and above comments and directives (which belong to the next line), except at the top of the file.
  let at = from
  if (next && changed(next) && !inLoop(to)) at = to
  else if (!(previous && changed(previous))) {
    for (let other = from; other <= to; other++) if (depth(other) < depth(at)) at = other
    while (!previous && at < to && depth(at + 1) === 0) at++
  }
  return { at, blocked: inLoop(at) ? 'loop' : undefined }
}
