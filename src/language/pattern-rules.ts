// The small language of named patterns: `...`, `\...` and `<empty-line>`.

import type { LinePattern, Part } from '../engine/line-pattern.js'
import type { Rule } from '../engine/rule.js'
import { Span } from '../engine/span.js'
import { GoldenError } from '../support/errors.js'
import { toJson } from '../support/real-json.js'
import { isRegExp } from '../support/user-values.js'
import { joinParts } from './compile-line.js'
import { dedent, isIndentedBlock } from './dedent.js'
import { isBlank } from './golden-text.js'

/** Lines in a string, one RegExp, or an array with an entry for each line. */
export type RuleInput = string | RegExp | readonly (string | RegExp)[]

const EMPTY_LINE = '<empty-line>'

/** `method` is how errors name the call. */
export function readRules(input: RuleInput, name: string, method: string): Rule[] {
  const fail = (cause: string): never => {
    throw new GoldenError(`patterns.${name}.${method}() ${cause}`)
  }
  const lines: readonly unknown[] =
    typeof input === 'string' ? linesOf(input) : Array.isArray(input) ? input : [input]
  if (typeof input === 'string' && lines.length === 0) {
    fail(`has no rule, as blank lines are ignored. For an empty line, write ${EMPTY_LINE}.`)
  }
  return lines.map((line): Rule => {
    const rule = { kind: 'line', name, source: String(line), tabStops: true } as const
    if (isRegExp(line)) return { ...rule, pattern: [{ kind: 'span', span: new Span(line) }] }
    if (typeof line !== 'string')
      return fail(`takes a string, a RegExp or an array of those, but got ${String(line)}.`)
    if (line.includes('\n'))
      fail(`got an array entry with a newline: ${toJson(line)}. Give each line its own.`)
    return { ...rule, pattern: patternOf(line.normalize('NFC')) }
  })
}

function linesOf(input: string): string[] {
  const text = input.replaceAll('\r\n', '\n')
  const lines = (isIndentedBlock(text) ? dedent(text, { tabIsSpace: true }).text : text).split('\n')
  return lines.filter((line) => !isBlank(line))
}

function patternOf(line: string): LinePattern {
  if (line === EMPTY_LINE) return [{ kind: 'choice', texts: ['', EMPTY_LINE] }]
  const partOf = (stretch: string): Part =>
    stretch === '...' ? { kind: 'any' } : { kind: 'text', text: stretch === '\\...' ? '...' : stretch }
  return joinParts(line.split(/(\\?\.\.\.)/).map(partOf))
}

/** The rule as `normalize: 'whitespace'` would leave its text. */
export function withSingleSpaces(rule: Rule): Rule {
  const squeeze = (text: string, first: boolean, last: boolean): string => {
    const single = text.replace(/[ \t]+/g, ' ')
    const rest = first ? single.replace(/^ /, '') : single
    return last ? rest.replace(/ $/, '') : rest
  }
  const { pattern } = rule
  if (typeof pattern === 'string') return { ...rule, pattern: squeeze(pattern, true, true) }
  const parts = pattern.map((part, at) =>
    part.kind === 'text' ? { ...part, text: squeeze(part.text, at === 0, at === pattern.length - 1) } : part,
  )
  return { ...rule, pattern: parts }
}
