// A finished command as a section of a transcript.
import { asPrinted } from '../check/actual.js'
import { type Normalization, normalizedText } from '../normalize/output.js'
import { GoldenError, orRefusal } from '../support/errors.js'
import type { Finished } from './run-command.js'
import { contentOf, describeBytes, jsonQuoted } from './section-text.js'

/** `paths` differ between machines, and so must have no say in how a word is quoted. */
export function commandLine(command: string, args: readonly string[], paths: readonly string[]): string {
  return [command === process.execPath ? 'node' : command, ...args]
    .map((word) => {
      const own = paths.reduce((rest, path) => rest.replaceAll(path, '/'), word)
      if (/^[\p{L}\p{M}\p{N}_@%+=:,./\\^~-]+$/u.test(own)) return word
      return /['\p{C}\u2028\u2029]/u.test(own) ? jsonQuoted(word) : `'${word}'`
    })
    .join(' ')
}

export function commandText(
  line: string,
  { stdout, stderr, exitCode, signal }: Finished,
  settings: Normalization,
): string {
  const [out, err] = [streamText(stdout, settings, true), streamText(stderr, settings, false)]
  const end = signal ? `[signal ${signal}]\n` : exitCode ? `[exit ${exitCode}]\n` : ''
  return `$ ${line}\n${out}${err && `[stderr]\n${err}`}${end}`
}

/** Not every command of a transcript prints data. What is not in the format stays as it is, which checks more. */
function streamText(bytes: Buffer, settings: Normalization, isStdout: boolean): string {
  const printed = asPrinted(bytes)
  if (typeof printed !== 'string') return `[${describeBytes(bytes)}]\n`
  const { normalize } = settings
  // Nearly any text is valid YAML and HTML.
  const applies = printed !== '' && (isStdout || (normalize !== 'yaml' && normalize !== 'html'))
  const textAs = (mode: Normalization['normalize']): string =>
    normalizedText(printed, { ...settings, normalize: mode })
  if (!normalize || !applies) return contentOf(textAs(undefined))
  const text = typeof normalize === 'function' ? textAs(normalize) : orRefusal(() => textAs(normalize))
  return contentOf(text instanceof GoldenError ? textAs(undefined) : text)
}
