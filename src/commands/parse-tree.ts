// The text that `readTree` gives, read back.

import { dedent, isIndentedBlock } from '../language/dedent.js'
import { withoutPadding } from '../language/golden-text.js'
import { NO_NEWLINE, readFileHeader, unescaped } from '../language/transcript.js'
import { GoldenError } from '../support/errors.js'
import { parseJson } from '../support/real-json.js'
import { quote } from '../support/safe-text.js'

/** A path that ends in a slash is a directory. */
export interface TreeEntry {
  readonly path: string
  readonly content?: string | Uint8Array | undefined
  readonly target?: string | undefined
  readonly executable?: boolean
}

export function parseTree(saved: string): TreeEntry[] {
  // An editor may have added a BOM, or CRLF. Where the headers end in LF, a CR belongs to a file's content.
  const bare = saved.replace(/^\uFEFF/, '')
  const text = /^\s*-- .* --[ \t]*\r\n/.test(bare) ? bare.replaceAll('\r\n', '\n') : bare
  // Written in a test, it starts on a line of its own and is indented with the code.
  const lines = (isIndentedBlock(text) ? dedent(text).text : text).split('\n')
  if (lines.at(-1) === '') lines.pop()
  const entries: (Omit<TreeEntry, 'content'> & { content: string | undefined })[] = []
  lines.forEach((line, at) => {
    const fail = (cause: string): never => {
      throw new GoldenError(cause, { file: "writeTree()'s text", line: at + 1 })
    }
    const nameOf = (written: string): string => {
      try {
        return written.startsWith('"') ? parseJson(written) : written
      } catch {
        return fail(`${quote(written)} is not a JSON string. Write a backslash as \\\\.`)
      }
    }
    const { name, target, note } = readFileHeader(withoutPadding(line)) ?? {}
    const last = entries.at(-1)
    if (name !== undefined) {
      if (note && note !== 'executable')
        fail(
          `the text does not hold what this entry is (${note}). Pass an object, with bytes for a binary file.`,
        )
      const path = nameOf(name)
      const isFile = target === undefined && !path.endsWith('/')
      entries.push({
        path,
        content: isFile ? '' : undefined,
        target: target && nameOf(target),
        executable: Boolean(note),
      })
    } else if (last?.content !== undefined) {
      last.content = line === NO_NEWLINE ? last.content.slice(0, -1) : `${last.content}${unescaped(line)}\n`
    } else if (line.trim() !== '')
      fail(`${quote(line)} belongs to no file. Put a header such as -- a.txt -- above it.`)
  })
  return entries
}
