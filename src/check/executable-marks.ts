// Windows has no executable bit. There a tree's file is taken to be executable if its golden says so. That is written
// into the output, so that the check, the diff and an update need not know.
import { hasTag } from '../language/scanner.js'
import { isFileHeading, isTranscript } from '../language/transcript.js'
import type { Output } from '../normalize/output.js'
import { orRefusal } from '../support/errors.js'
import { realPlatform } from '../support/real-node.js'
import { Check } from './check.js'
import { outputOf, type Settings } from './settings.js'

const MARKED = /^(-- .*) \(executable(?:, .*)?\) --[ \t]*$/
const HEADER = /^(-- .*?)(?: \((\d+ bytes, sha256 \w+)\))? --$/

export function withExecutableMarks(output: Output, golden: readonly string[], settings: Settings): Output {
  if (realPlatform !== 'win32' || !isTranscript(output.lines)) return output
  const marked = golden.flatMap((line) => MARKED.exec(line)?.[1] ?? [])
  if (marked.length === 0) return output
  const alone = { ...settings, normalize: undefined, using: undefined, options: {} }
  // A marked file that is gone may be back under another hash or version, unless a plain one would fit as well.
  const printed = new Set(output.lines.map((line) => HEADER.exec(line)?.[1]))
  const plain = golden.flatMap((line) => (MARKED.test(line) ? [] : (HEADER.exec(line)?.[1] ?? [])))
  const gone = new Set(marked.filter((own) => !printed.has(own)).map(withoutNumbers))
  for (const own of plain) gone.delete(withoutNumbers(own))
  const isMarked = (start: string): boolean =>
    gone.has(withoutNumbers(start)) ||
    marked.some(
      (own) =>
        own === start ||
        (hasTag(own) &&
          orRefusal(() => new Check([own], outputOf(`${start}\n`, alone), alone).pass) === true),
    )
  const lines = output.lines.map((line) => {
    const [, start, bytes] = (isFileHeading(line) && HEADER.exec(line)) || []
    return start && isMarked(start) ? `${start} (executable${bytes ? `, ${bytes}` : ''}) --` : line
  })
  return { ...output, lines }
}

function withoutNumbers(name: string): string {
  return name.replace(/[A-Za-z\d]+/g, (word) => (/\d/.test(word) ? '0' : word))
}
