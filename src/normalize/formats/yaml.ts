// The `yaml` package reads, but the text is written here: it is stored in golden files, and must not
// change when that package changes its mind about quoting.
import { type Data, type Entry, isScalar, type Scalar } from './data.js'
import { Outline } from './indented-lines.js'
import { readValue } from './value-read.js'
import { readYaml, type YamlDocument } from './yaml-read.js'
import { spellBlock, spellScalar } from './yaml-scalar.js'

const DEFAULT_VERSION = '1.2'
/** YAML allows 1024 characters before the colon of a key that has no `?`. */
const MAX_KEY_LENGTH = 1000

/** What a node's first line starts with: markers such as `- - `, or a key after them. */
interface Lead {
  readonly depth: number
  readonly text: string
  readonly endsInKey: boolean
}

/** Block-style YAML with sorted keys, no comments, no aliases and no folded lines. */
export function normalizeYaml(text: string): string {
  return printAll(readYaml(text))
}

/** The form of `normalizeYaml`, for a JavaScript value. */
export function yamlOf(value: unknown): string {
  return printAll([{ version: DEFAULT_VERSION, data: readValue(value, 'YAML') }])
}

function printAll(documents: readonly YamlDocument[]): string {
  const outline = new Outline()
  // The version decides what `no` and `010` mean, and carries over from one document to the next.
  const versioned = documents.some(({ version }) => version !== DEFAULT_VERSION)
  for (const [index, { version, data }] of documents.entries()) {
    if (versioned && index > 0) outline.add(0, '...')
    if (versioned) outline.add(0, `%YAML ${version}`)
    if (versioned || index > 0) outline.add(0, '---')
    print(outline, data, 0, freshLine(0))
  }
  return outline.toString()
}

/** Prints a node whose members, or block lines, go at `depth`. */
function print(outline: Outline, data: Data, depth: number, lead: Lead): void {
  const head = lead.text + tagOf(data)
  if (isScalar(data)) {
    const block = spellBlock(data)
    outline.add(lead.depth, head + (block?.header ?? spellScalar(data)))
    // Unindented, a line such as `---` would end the document.
    for (const line of block?.lines ?? []) outline.add(Math.max(depth, 1), line)
    return
  }
  const members = data.kind === 'list' ? data.items : data.entries
  if (members.length === 0) {
    outline.add(lead.depth, head + (data.kind === 'list' ? '[]' : '{}'))
    return
  }
  const headAlone = lead.endsInKey || data.tag !== undefined
  if (headAlone) outline.add(lead.depth, head.slice(0, -1))
  for (const [index, member] of members.entries()) {
    const start = index === 0 && !headAlone ? lead : freshLine(depth)
    if ('key' in member) printEntry(outline, member, depth, start)
    else print(outline, member, depth + 1, withMarker(start, '-'))
  }
}

function printEntry(outline: Outline, { key, value }: Entry, depth: number, lead: Lead): void {
  const simpleKey = isScalar(key) ? spellKey(key) : undefined
  if (simpleKey === undefined) {
    print(outline, key, depth + 1, withMarker(lead, '?'))
    print(outline, value, depth + 1, withMarker(freshLine(depth), ':'))
  } else {
    print(outline, value, depth + 1, {
      depth: lead.depth,
      text: `${lead.text}${simpleKey}: `,
      endsInKey: true,
    })
  }
}

function spellKey(key: Scalar): string | undefined {
  const text = tagOf(key) + spellScalar(key)
  return text.length > MAX_KEY_LENGTH ? undefined : text
}

function tagOf({ tag }: Data): string {
  return tag === undefined ? '' : `${tag} `
}

function freshLine(depth: number): Lead {
  return { depth, text: '', endsInKey: false }
}

function withMarker(lead: Lead, marker: string): Lead {
  return { ...lead, text: `${lead.text}${marker} ` }
}
