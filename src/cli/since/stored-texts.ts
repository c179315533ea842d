// The goldens and snapshots in a file, found with no test and no config to say where they are.

import type { Address, Content } from '../../store/change.js'
import { callsIn, linesAbove, textIn } from '../../store/inline/source-calls.js'
import { DEFAULT_DIR, isScriptName } from '../../store/names.js'
import { entriesIn } from '../../store/snap-file.js'

export interface StoredText {
  /** What it is known by in both versions of its file. */
  readonly key: string
  readonly name: string
  readonly address: Address
  readonly content: Content
}

const IN_OWN_DIRECTORY = new RegExp(`(?:^|/)(?:${DEFAULT_DIR}|__\\w*snapshots__)/`)
const MAY_HAVE_LITERAL = /Inline(?:Golden|Snapshot)|\.inline\b/

export function mayHoldTexts(file: string): boolean {
  return IN_OWN_DIRECTORY.test(file) || /\.(?:snap|out|err|transcript)$/.test(file) || isScriptName(file)
}

export function wholeFile(file: string, content: Buffer): StoredText {
  return { key: '', name: file, address: { kind: 'golden-file', root: '.', file }, content }
}

/** Throws for a source that cannot be parsed, and for a `.snap` file that holds more than entries. */
export function textsIn(file: string, bytes: Buffer): StoredText[] {
  // Other tools, and `toMatchFileSnapshot`, also give their files this extension.
  if (file.endsWith('.snap') && /^\W{0,5}(?:\w+ )?Snapshot v\d|^exports\s*\[/m.test(bytes.toString())) {
    return entriesIn(bytes, file).map(({ key, text }) => ({
      key,
      name: `${file} > ${key}`,
      address: { kind: 'snap-entry', root: '.', file, key },
      content: text,
    }))
  }
  if (!isScriptName(file) || IN_OWN_DIRECTORY.test(file)) return [wholeFile(file, bytes)]
  if (!MAY_HAVE_LITERAL.test(bytes.toString())) return []
  const source = callsIn(bytes.toString(), file)
  return source.calls.flatMap((call): StoredText[] => {
    const { titles, method, isSnapshot } = call
    const content = textIn(call)
    // Outside a test, `inline` is some other library's method.
    if (content === undefined || (method === 'inline' && titles.length === 0)) return []
    const line = linesAbove(call, source) + 1
    const address = {
      kind: isSnapshot ? 'inline-snapshot' : 'inline-golden',
      root: '.',
      file,
      line,
      column: 1,
    } as const
    const name = [`${file}:${line}`, ...titles].join(' > ')
    return [{ key: titles.join(' > '), name, address, content }]
  })
}
