import { GoldenError } from '../support/errors.js'
import { describeValue, isRegExp } from '../support/user-values.js'
import { warnOfExtra } from '../support/warnings.js'
import { matchesValue } from './match.js'
import {
  type AsymmetricMatcher,
  type ExpectedFields,
  type LogExpectation,
  type Rule,
  refuseSequence,
  requireExpectation,
  requireFields,
  requireParts,
  ruleKey,
  ruleOf,
  type Verifier,
} from './rule.js'

/** The whole message is this text. */
export function exact(text: string, ...extra: never[]): Verifier {
  warnOfExtra('exact', extra, 'For several records, use sequence().')
  if (typeof text !== 'string')
    throw new GoldenError(`exact() takes a string, but got ${describeValue(text)}.`)
  return verifier({ kind: 'exact', text })
}

/** One record matches all of these. */
export function multiple(...parts: LogExpectation[]): Verifier {
  requireParts('multiple', parts)
  for (const part of parts) refuseSequence('multiple', part)
  return verifier({ kind: 'multiple', parts })
}

/** Consecutive records of the view match these, one each. */
export function sequence(...parts: LogExpectation[]): Verifier {
  requireParts('sequence', parts)
  const flat = parts.flatMap((part) => {
    const rule = ruleOf(part)
    return rule?.kind === 'sequence' ? rule.parts : [part]
  })
  return verifier({ kind: 'sequence', parts: flat })
}

type StructArguments =
  [message: LogExpectation, fields: ExpectedFields] | [fields: ExpectedFields] | [message: string | RegExp]

/** The message matches, and the record has at least these fields. */
export function struct(...args: StructArguments): Verifier {
  return structured('struct', args)
}

/** The message matches, and the record has these fields and no others. */
export function completeStruct(...args: StructArguments): Verifier {
  return structured('completeStruct', args)
}

function structured(kind: 'struct' | 'completeStruct', args: StructArguments): Verifier {
  warnOfExtra(kind, args.slice(2), 'Put all fields in one object.')
  if (args.length === 1 && (typeof args[0] === 'string' || isRegExp(args[0])))
    return verifier({ kind, message: args[0], fields: {} })
  const [message, fields] = args.length === 1 ? [undefined, args[0]] : args
  requireFields(kind, fields)
  if (args.length !== 1) requireExpectation(kind, message)
  refuseSequence(kind, message)
  return verifier({ kind, message, fields })
}

/** It is an asymmetric matcher too, so that it works inside `expect.objectContaining`. */
function verifier(rule: Rule): Verifier {
  const made: Verifier & AsymmetricMatcher = {
    [ruleKey]: rule,
    asymmetricMatch: (actual) => matchesValue(made, actual),
  }
  return made
}
