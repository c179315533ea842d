import { GoldenError } from '../support/errors.js'
import { describeValue, isRegExp } from '../support/user-values.js'
import { warnOfExtra } from '../support/warnings.js'
import {
  type AsymmetricMatcher,
  type ExpectedFields,
  type LogExpectation,
  refuseSequence,
  requireExpectation,
  requireFields,
  requireParts,
  specKey,
  specOf,
  type Verifier,
  type VerifierSpec,
} from './expectation.js'
import { matchesValue } from './match.js'

/**
 * Matches a record whose whole message is this text.
 * @example expect(logs).toHaveLogged(exact('disk low'))
 */
export function exact(text: string, ...extra: never[]): Verifier {
  warnOfExtra('exact', extra, 'For several records, use sequence().')
  if (typeof text !== 'string')
    throw new GoldenError(`exact() takes a string, but got ${describeValue(text)}.`)
  return verifier({ kind: 'exact', text })
}

/**
 * Matches one record that matches all of the parts.
 * @example expect(logs).toHaveLogged(multiple('listening', /port \d+/))
 */
export function multiple(...parts: LogExpectation[]): Verifier {
  requireParts('multiple', parts)
  for (const part of parts) refuseSequence('multiple', part)
  return verifier({ kind: 'multiple', parts })
}

/**
 * Matches consecutive records of the view, one for each part.
 * @example expect(logs).toHaveLogged(sequence('connecting', 'connected'))
 */
export function sequence(...parts: LogExpectation[]): Verifier {
  requireParts('sequence', parts)
  const flat = parts.flatMap((part) => {
    const spec = specOf(part)
    return spec?.kind === 'sequence' ? spec.parts : [part]
  })
  return verifier({ kind: 'sequence', parts: flat })
}

type StructArguments =
  [message: LogExpectation, fields: ExpectedFields] | [fields: ExpectedFields] | [message: string | RegExp]

/**
 * Matches a record by its message and at least these fields. Either may be left out.
 * @example expect(logs).toHaveLogged(struct('listening', { port: expect.any(Number) }))
 */
export function struct(...args: StructArguments): Verifier {
  return structVerifier('struct', args)
}

/**
 * Matches a record by its message and these fields, with no other fields allowed.
 * @example expect(logs).toHaveLogged(completeStruct('listening', { port: 8080, tls: false }))
 */
export function completeStruct(...args: StructArguments): Verifier {
  return structVerifier('completeStruct', args)
}

function structVerifier(kind: 'struct' | 'completeStruct', args: StructArguments): Verifier {
  warnOfExtra(kind, args.slice(2), 'Put all fields in one object.')
  if (args.length === 1 && (typeof args[0] === 'string' || isRegExp(args[0])))
    return verifier({ kind, message: args[0], fields: {} })
  const [message, fields] = args.length === 1 ? [undefined, args[0]] : args
  requireFields(kind, fields)
  if (args.length !== 1) requireExpectation(kind, message)
  refuseSequence(kind, message)
  return verifier({ kind, message, fields })
}

/** A verifier is also an asymmetric matcher, so that it works inside `expect.objectContaining`. */
function verifier(spec: VerifierSpec): Verifier {
  const made: Verifier & AsymmetricMatcher = {
    [specKey]: spec,
    asymmetricMatch: (actual) => matchesValue(made, actual),
  }
  return made
}
