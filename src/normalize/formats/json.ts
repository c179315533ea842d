import { type Data, isScalar, quote, type Scalar } from './data.js'
import { IndentedLines } from './indented-lines.js'
import { readJson } from './json-read.js'
import { readValue } from './value-read.js'

/** One value per line, with sorted keys. Numbers stay as written, as `1` and `1.0` can differ in type. */
export function normalizeJson(text: string): string {
  return printAll(readJson(text))
}

/** Writes a JavaScript value in the same form as `normalizeJson`. */
export function jsonOf(value: unknown): string {
  return printAll([readValue(value, 'JSON')])
}

function printAll(values: readonly Data[]): string {
  const out = new IndentedLines()
  for (const value of values) print(out, value, 0, '', '')
  return out.toString()
}

function print(out: IndentedLines, data: Data, depth: number, before: string, after: string): void {
  if (isScalar(data)) {
    out.add(depth, before + formatScalar(data) + after)
    return
  }
  const [open, close] = data.kind === 'list' ? '[]' : '{}'
  const members = data.kind === 'list' ? data.items : data.entries
  if (members.length === 0) {
    out.add(depth, before + open + close + after)
    return
  }
  out.add(depth, before + open)
  for (const [index, member] of members.entries()) {
    const comma = index < members.length - 1 ? ',' : ''
    // Only YAML has keys that are not scalars.
    if ('key' in member) print(out, member.value, depth + 1, `${formatScalar(member.key as Scalar)}: `, comma)
    else print(out, member, depth + 1, '', comma)
  }
  out.add(depth, close + after)
}

function formatScalar({ kind, text }: Scalar): string {
  return kind === 'string' ? quote(text) : text
}
