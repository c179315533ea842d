import { passes } from '../engine/align/audit.js'
import { auditRules } from '../engine/align/audit-patterns.js'
import { withSingleSpaces } from '../language/pattern-rules.js'
import type { NormalizeMode } from '../normalize/normalizers.js'
import { normalizeOutput } from '../normalize/output.js'
import { fullView, labelOf, tally } from '../report/full.js'
import { once } from '../support/once.js'
import { warn } from '../support/warnings.js'
import { asText } from './actual.js'
import { nearRefusals } from './near-refusals.js'
import { combine } from './options.js'
import type { PatternAudit, ResolvedPattern } from './pattern-interface.js'
import { type ReportOptions, styleOf } from './report-style.js'

/** Under `normalize: 'whitespace'`, rules get single spaces as the text does. Refused rules get a warning instead. */
export function inMode(rules: ResolvedPattern, mode: NormalizeMode | undefined): ResolvedPattern {
  if (mode !== 'whitespace') return rules
  return {
    ...rules,
    optional: rules.optional.map(withSingleSpaces),
    inOrder: rules.inOrder.map((list) => list.map(withSingleSpaces)),
    continuous: rules.continuous.map((list) => list.map(withSingleSpaces)),
  }
}

/** `audit()` does not throw on a mismatch, so this warns if the test never reads the failed result. */
export function watchForUse(audit: PatternAudit, name: string): PatternAudit {
  if (audit.pass) return audit
  let read = false
  const cause = `patterns.${name}.audit() found a mismatch, and its result is never read. Use toMatchPattern(), or assert on pass.`
  warn(() => (read ? undefined : cause))
  return new Proxy(audit, {
    get(target, key): unknown {
      read ||= key !== 'then'
      return Reflect.get(target, key)
    },
  })
}

export function auditPattern(
  name: string,
  rules: ResolvedPattern,
  text: unknown,
  options: ReportOptions,
): PatternAudit {
  const settings = { exact: false, ansi: 'strip', normalize: rules.mode } as const
  const output = normalizeOutput(asText(text, { normalize: rules.mode }), settings)
  const audit = auditRules(inMode(rules, rules.mode), output.lines)
  const pass = passes(audit)
  if (pass)
    for (const warning of nearRefusals(rules.refused, output, settings, () => audit.lines)) warn(warning)
  const report = once((): string => {
    const style = styleOf(combine(rules.reportOptions ?? {}, options))
    const verdict = pass
      ? `matches the pattern "${name}".`
      : `does not match the pattern "${name}": ${tally(audit)}.`
    return [`The text ${verdict}`, '', ...fullView(audit, style).map(style.plain)].join('\n')
  })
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
      return report()
    },
  }
}
