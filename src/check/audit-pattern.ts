import { passes } from '../engine/align/audit.js'
import { auditRules } from '../engine/align/audit-patterns.js'
import { normalizeOutput } from '../normalize/output.js'
import { fullView, labelOf, tally } from '../report/full.js'
import { asText } from './actual.js'
import { combine } from './options.js'
import type { PatternAudit, ResolvedPattern } from './pattern-interface.js'
import { type ReportOptions, styleOf } from './report-style.js'

/** One text against one named pattern. */
export function auditPattern(
  name: string,
  rules: ResolvedPattern,
  text: unknown,
  options: ReportOptions,
): PatternAudit {
  const settings = { exact: false, ansi: 'strip', normalize: rules.mode } as const
  const audit = auditRules(rules, normalizeOutput(asText(text, rules.mode), settings).lines)
  const pass = passes(audit)
  const build = (): string => {
    const style = styleOf(combine(rules.reportOptions ?? {}, options))
    const verdict = pass
      ? `matches the pattern "${name}".`
      : `does not match the pattern "${name}": ${tally(audit)}.`
    return [`The text ${verdict}`, '', ...fullView(audit, style).map(style.plain)].join('\n')
  }
  let report: string | undefined
  return {
    pass,
    lines: audit.lines.map(({ text, status, by }) =>
      by ? { text, status, pattern: labelOf(by) } : { text, status },
    ),
    missing: audit.missing.map(({ rule, nearest }) => ({
      text: rule.source,
      pattern: rule.name as string,
      ...(nearest !== undefined && { nearest: nearest + 1 }),
    })),
    get report(): string {
      report ??= build()
      return report
    },
  }
}
