import { GoldenError, messageOf } from '../support/errors.js'
import { describeValue, isThenable } from '../support/user-values.js'
import { quote } from './formats/data.js'
import { normalizeHtml } from './formats/html.js'
import { jsonOf, normalizeJson } from './formats/json.js'
import { normalizeWhitespace } from './formats/whitespace.js'
import { normalizeYaml, yamlOf } from './formats/yaml.js'

const NORMALIZERS = {
  json: normalizeJson,
  yaml: normalizeYaml,
  html: normalizeHtml,
  whitespace: normalizeWhitespace,
}

export const NORMALIZER_NAMES: readonly string[] = Object.keys(NORMALIZERS)

/** The values of the `normalize` option. */
export type NormalizeMode = keyof typeof NORMALIZERS | ((text: string) => string)

export function applyMode(text: string, mode: NormalizeMode): string {
  if (typeof mode === 'function') return applyFunction(text, mode)
  if (NORMALIZER_NAMES.includes(mode)) return NORMALIZERS[mode](text)
  const names = NORMALIZER_NAMES.map((name) => `'${name}'`).join(', ')
  throw new GoldenError(`normalize must be ${names} or a function, but it is ${describeValue(mode)}.`)
}

/** Writes a JavaScript value as JSON or YAML, in the form that normalizing such text would give. */
export function serialize(value: unknown, mode: 'json' | 'yaml'): string {
  return mode === 'json' ? jsonOf(value) : yamlOf(value)
}

function applyFunction(text: string, normalize: (text: string) => string): string {
  let result: unknown
  try {
    result = normalize(text)
  } catch (cause) {
    throw new GoldenError(
      `The normalize function threw ${quote(messageOf(cause))}. Correct the function, or the output it was given.`,
      undefined,
      { cause },
    )
  }
  if (typeof result === 'string') return result
  throw new GoldenError(
    `The normalize function returned ${isThenable(result) ? 'a promise' : describeValue(result)}. It must return the new text as a string, synchronously.`,
  )
}
