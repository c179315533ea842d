import { GoldenError, messageOf } from '../../support/errors.js'
import { isPlainObject } from '../../support/user-values.js'
import { type Data, type MappingEntry, mappingOf, quote } from './data.js'
import { MAX_DEPTH, TOO_DEEP } from './indented-lines.js'

/** Where the reader is in a value: the keys that lead there, and the objects that it is inside. */
interface Walk {
  readonly format: 'JSON' | 'YAML'
  readonly path: (string | number)[]
  readonly ancestors: Set<object>
}

const CONVERT = 'Convert it to plain data first'
const SHOWN_STEPS = 20

/** Reads a value as `JSON.stringify` would, but throws where that silently loses data, as for a Map. */
export function readValue(value: unknown, format: 'JSON' | 'YAML'): Data {
  const walk: Walk = { format, path: [], ancestors: new Set() }
  return read(applyToJson(value, walk), walk)
}

function read(value: unknown, walk: Walk): Data {
  if (typeof value === 'string') return { kind: 'string', text: value }
  if (typeof value === 'number') return { kind: 'literal', text: formatNumber(value, walk) }
  if (value === null || typeof value === 'boolean' || typeof value === 'bigint') {
    return { kind: 'literal', text: String(value) }
  }
  if (value === undefined) throw refuse(walk, 'it is undefined', 'Use null for a missing value')
  if (typeof value !== 'object') throw refuse(walk, `it is a ${typeof value}`, 'Leave it out')
  if (walk.ancestors.has(value)) throw refuse(walk, 'it contains itself', 'Break the cycle')
  if (walk.path.length >= MAX_DEPTH) throw refuse(walk, TOO_DEEP, 'Match a part of it')
  if (
    Object.getOwnPropertySymbols(value).some((key) => Object.prototype.propertyIsEnumerable.call(value, key))
  ) {
    throw refuse(walk, 'it has a symbol as a key', CONVERT)
  }
  walk.ancestors.add(value)
  const data = Array.isArray(value) ? readArray(value, walk) : readObject(value, walk)
  walk.ancestors.delete(value)
  return data
}

function formatNumber(value: number, walk: Walk): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value)
  if (walk.format === 'JSON') throw refuse(walk, `it is ${value}`, "Use a string, or normalize: 'yaml'")
  if (Number.isNaN(value)) return '.nan'
  return value > 0 ? '.inf' : '-.inf'
}

function readArray(array: readonly unknown[], walk: Walk): Data {
  const items: Data[] = []
  for (let index = 0; index < array.length; index++) {
    walk.path.push(index)
    items.push(read(applyToJson(array[index], walk), walk))
    walk.path.pop()
  }
  const extra = Object.keys(array)[array.length]
  if (extra !== undefined) {
    throw refuse(walk, `it is an array with the property ${quote(extra)}`, 'Copy its items with [...array]')
  }
  return { kind: 'list', items }
}

function readObject(object: object, walk: Walk): Data {
  const type = typeOf(object)
  if (type === 'Map') throw refuse(walk, 'it is a Map', 'Convert it with Object.fromEntries(map) or [...map]')
  if (type === 'Set') throw refuse(walk, 'it is a Set', 'Convert it with [...set]')
  if (type !== 'Object') throw refuse(walk, `it is of type ${type}`, CONVERT)
  const properties = Object.entries(object)
  if (properties.length === 0 && !isPlainObject(object)) {
    throw refuse(walk, 'it is a class instance with no enumerable properties', 'Give it a toJSON method')
  }
  const entries: MappingEntry[] = []
  for (const [key, property] of properties) {
    walk.path.push(key)
    const value = applyToJson(property, walk)
    if (value !== undefined) entries.push({ key: { kind: 'string', text: key }, value: read(value, walk) })
    walk.path.pop()
  }
  return mappingOf(entries)
}

function applyToJson(value: unknown, walk: Walk): unknown {
  if (typeof value !== 'object' || value === null) return value
  const { toJSON } = value as { toJSON?: unknown }
  if (typeof toJSON !== 'function') return value
  // The toJSON of an invalid Date returns null, which would hide the mistake.
  if (typeOf(value) === 'Date' && Number.isNaN(Number(value))) {
    throw refuse(walk, 'it is an invalid Date', 'Use null for a missing date')
  }
  try {
    return toJSON.call(value, String(walk.path.at(-1) ?? ''))
  } catch (cause) {
    throw refuse(walk, `its toJSON threw ${quote(messageOf(cause))}`, CONVERT, { cause })
  }
}

// `instanceof` would fail for values from another realm.
function typeOf(object: object): string {
  return Object.prototype.toString.call(object).slice('[object '.length, -1)
}

function refuse(walk: Walk, problem: string, advice: string, options?: ErrorOptions): GoldenError {
  const steps = walk.path.slice(0, SHOWN_STEPS).map(describeStep).join('')
  const path = `value${steps}${walk.path.length > SHOWN_STEPS ? '...' : ''}`
  return new GoldenError(`Cannot write ${path} as ${walk.format}: ${problem}. ${advice}.`, undefined, options)
}

function describeStep(step: string | number): string {
  if (typeof step === 'number') return `[${step}]`
  return /^[A-Za-z_$][\w$]*$/.test(step) ? `.${step}` : `[${quote(step)}]`
}
