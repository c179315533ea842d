import { type Data, isScalar, quote, type Scalar } from './data.js'
import { Outline } from './indented-lines.js'
import { readJson } from './json-read.js'
import { readValue } from './value-read.js'

/** One value per line, with sorted keys. Numbers stay as written: `1` and `1.0` differ for a typed reader. */
export function normalizeJson(text: string): string {
  return printAll(readJson(text))
}

/** The form of `normalizeJson`, for a JavaScript value. */
export function jsonOf(value: unknown): string {
  return printAll([readValue(value, 'JSON')])
}

function printAll(values: readonly Data[]): string {
  const outline = new Outline()
  for (const value of values) print(outline, value, 0, '', '')
  return outline.toString()
}

function print(outline: Outline, data: Data, depth: number, before: string, after: string): void {
  if (isScalar(data)) {
    outline.add(depth, before + spell(data) + after)
    return
  }
  const [open, close] = data.kind === 'list' ? '[]' : '{}'
  const members = data.kind === 'list' ? data.items : data.entries
  if (members.length === 0) {
    outline.add(depth, before + open + close + after)
    return
  }
  outline.add(depth, before + open)
  for (const [index, member] of members.entries()) {
    const comma = index < members.length - 1 ? ',' : ''
    // Only YAML has keys that are not scalars.
    if ('key' in member) print(outline, member.value, depth + 1, `${spell(member.key as Scalar)}: `, comma)
    else print(outline, member, depth + 1, '', comma)
  }
  outline.add(depth, close + after)
}

function spell({ kind, text }: Scalar): string {
  return kind === 'string' ? quote(text) : text
}
