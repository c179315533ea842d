// A finished command as a section of a transcript.

import { asPrinted } from '../check/actual.js'
import { commandSection, contentOf, describeBytes, jsonQuoted } from '../language/transcript.js'
import { type Normalization, normalizedText } from '../normalize/output.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import { loadYaml } from '../support/lazy-imports.js'
import { digestOf } from '../support/real-node.js'
import type { Ending } from './process/child.js'

interface FinishedCommand extends Ending {
  readonly stdout: Buffer
  readonly stderr: Buffer
}

/** The `paths` do not count towards quoting a word, as they may hold a space on one machine and not on another. */
export function commandLine(command: string, args: readonly string[], paths: readonly string[]): string {
  return [command === process.execPath ? 'node' : command, ...args]
    .map((word) => {
      const own = paths.reduce((rest, path) => rest.replaceAll(path, '/'), word)
      if (/^[\p{L}\p{M}\p{N}_@%+=:,./\\^~-]+$/u.test(own)) return word
      return /['\p{C}\u2028\u2029]/u.test(own) ? jsonQuoted(word) : `'${word}'`
    })
    .join(' ')
}

export function commandText(line: string, finished: FinishedCommand, settings: Normalization): string {
  const stdout = streamText(finished.stdout, settings, true)
  const stderr = streamText(finished.stderr, settings, false)
  return commandSection(line, stdout, stderr, finished)
}

/** Not every command of a transcript prints data, so output that `normalize` cannot read stays as it is. */
function streamText(bytes: Buffer, settings: Normalization, isStdout: boolean): string {
  const printed = asPrinted(bytes)
  if (typeof printed !== 'string') return `[${describeBytes(bytes.length, digestOf(bytes))}]\n`
  const { normalize } = settings
  // Nearly any text is valid YAML and HTML, so those two would mangle the messages on stderr.
  const applies = printed !== '' && (isStdout || (normalize !== 'yaml' && normalize !== 'html'))
  const textAs = (mode: Normalization['normalize']): string =>
    normalizedText(printed, { ...settings, normalize: mode })
  if (!normalize || !applies || (normalize === 'yaml' && !isYamlData(textAs(undefined))))
    return contentOf(textAs(undefined))
  const text = typeof normalize === 'function' ? textAs(normalize) : orRefusal(() => textAs(normalize))
  return contentOf(text instanceof GoldenError ? textAs(undefined) : text)
}

/** As YAML, `Build #12 passed` is the word `Build` and a comment. */
function isYamlData(text: string): boolean {
  const { isCollection, parseAllDocuments } = loadYaml()
  return parseAllDocuments(text).some(({ contents }) => isCollection(contents))
}
