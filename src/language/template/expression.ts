import { ProgramError, runProgram, type Variables } from './nunjucks.js'

const PLAIN_LOOKUP = /^[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*$/

export function evaluate(code: string, variables: Variables): unknown {
  let value = lookUp(code, variables)
  if (value !== undefined) return value
  const __value = (result: unknown): void => {
    value = result
  }
  runProgram(`<< __value((${code})) >>`, variables, { __value })
  return value
}

/** Most expressions are a bare `tmpDir` or `user.name`, which need no nunjucks. */
function lookUp(code: string, variables: Variables): unknown {
  if (!PLAIN_LOOKUP.test(code)) return undefined
  return code.split('.').reduce<unknown>((value, key) => (value as Variables | undefined)?.[key], variables)
}

/** The text that a value stands for in a golden. */
export function textOf(value: unknown): string {
  const text =
    typeof value === 'object' && value !== null && !('toString' in value) ? '[object ]' : String(value)
  if (typeof value === 'string') return text
  if (value === undefined || value === null)
    throw new ProgramError(`its value is ${text}. Give it a text or a number.`)
  if (typeof value === 'function') throw new ProgramError('its value is a function. Call it.')
  if (typeof value === 'object' && /^\[object .*\]$/.test(text)) {
    throw new ProgramError('its value is an object. Name one of its properties, or use the dump filter.')
  }
  return text
}
