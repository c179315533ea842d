// The `yaml` package only parses. The text is written here because golden files store it, so it must not
// change when a new version of that package quotes differently.
import { type Data, isScalar, type MappingEntry, type Scalar } from './data.js'
import { IndentedLines } from './indented-lines.js'
import { readValue } from './value-read.js'
import { readYaml, type YamlDocument } from './yaml-read.js'
import { formatBlock, formatScalar } from './yaml-scalar.js'

const DEFAULT_VERSION = '1.2'
/** YAML allows 1024 characters before the colon of a key that has no `?`. */
const MAX_KEY_LENGTH = 1000

/** What a node's first line starts with: markers such as `- - `, or a key after them. */
interface LinePrefix {
  readonly depth: number
  readonly text: string
  readonly endsInKey: boolean
}

/** Block-style YAML with sorted keys, no comments, no aliases and no folded lines. */
export function normalizeYaml(text: string): string {
  return printAll(readYaml(text))
}

/** Writes a JavaScript value in the same form as `normalizeYaml`. */
export function yamlOf(value: unknown): string {
  return printAll([{ version: DEFAULT_VERSION, data: readValue(value, 'YAML') }])
}

function printAll(documents: readonly YamlDocument[]): string {
  const out = new IndentedLines()
  // The version decides what `no` and `010` mean, and carries over from one document to the next.
  const versioned = documents.some(({ version }) => version !== DEFAULT_VERSION)
  for (const [index, { version, data }] of documents.entries()) {
    if (versioned && index > 0) out.add(0, '...')
    if (versioned) out.add(0, `%YAML ${version}`)
    if (versioned || index > 0) out.add(0, '---')
    print(out, data, 0, emptyPrefix(0))
  }
  return out.toString()
}

/** Prints a node after `prefix`. Its members, or the lines of a block string, are indented to `depth`. */
function print(out: IndentedLines, data: Data, depth: number, prefix: LinePrefix): void {
  const head = prefix.text + tagOf(data)
  if (isScalar(data)) {
    const block = formatBlock(data)
    out.add(prefix.depth, head + (block?.header ?? formatScalar(data)))
    // Unindented, a line such as `---` would end the document.
    for (const line of block?.lines ?? []) out.add(Math.max(depth, 1), line)
    return
  }
  const members = data.kind === 'list' ? data.items : data.entries
  if (members.length === 0) {
    out.add(prefix.depth, head + (data.kind === 'list' ? '[]' : '{}'))
    return
  }
  const headAlone = prefix.endsInKey || data.tag !== undefined
  if (headAlone) out.add(prefix.depth, head.slice(0, -1))
  for (const [index, member] of members.entries()) {
    const start = index === 0 && !headAlone ? prefix : emptyPrefix(depth)
    if ('key' in member) printEntry(out, member, depth, start)
    else print(out, member, depth + 1, withMarker(start, '-'))
  }
}

function printEntry(
  out: IndentedLines,
  { key, value }: MappingEntry,
  depth: number,
  prefix: LinePrefix,
): void {
  const simpleKey = isScalar(key) ? formatKey(key) : undefined
  if (simpleKey === undefined) {
    print(out, key, depth + 1, withMarker(prefix, '?'))
    print(out, value, depth + 1, withMarker(emptyPrefix(depth), ':'))
  } else {
    const text = `${prefix.text}${simpleKey}: `
    print(out, value, depth + 1, { depth: prefix.depth, text, endsInKey: true })
  }
}

function formatKey(key: Scalar): string | undefined {
  const text = tagOf(key) + formatScalar(key)
  return text.length > MAX_KEY_LENGTH ? undefined : text
}

function tagOf({ tag }: Data): string {
  return tag === undefined ? '' : `${tag} `
}

function emptyPrefix(depth: number): LinePrefix {
  return { depth, text: '', endsInKey: false }
}

function withMarker(prefix: LinePrefix, marker: string): LinePrefix {
  return { ...prefix, text: `${prefix.text}${marker} ` }
}
