// What a recording holds that will not be so tomorrow, or on another machine.

import { relative, sep } from 'node:path'
import { findMarks, inOrder } from '../language/find-values.js'
import type { NamedSpan } from '../language/named-spans.js'
import { builtInSpan } from '../language/named-spans.js'
import { tagsIn } from '../language/scanner.js'
import { foreignFrameIn } from '../normalize/stack-frames.js'
import { isRecent, mayHoldRecent } from '../record/recent-time.js'
import { isInside } from '../store/files.js'
import { quoteRegex } from '../support/quote-regex.js'
import { hostname, now } from '../support/real-node.js'
import { quote } from '../support/safe-text.js'
import type { Settings } from './settings.js'

/** `lines` are those that the recording has added. Gives one warning of each kind at most. */
export function onlyTrueHere(lines: readonly string[], { context, isSnapshot }: Settings): string[] {
  /** The first line in which the regex finds something that no tag or mutable rule covers. */
  const lineWith = (
    mayHold: (text: string) => boolean,
    regex: () => RegExp,
    counts = (_: string) => true,
  ): string | undefined =>
    lines.find((text) => {
      if (!mayHold(text)) return false
      const taken = inOrder([...tagsIn(text), ...findMarks(text, context.rules, tagsIn(text))])
      return findMarks(text, [{ source: '', regex: regex() }], taken).some(({ start, end }) =>
        counts(text.slice(start, end)),
      )
    })
  const lineWithWord = (word: string): string | undefined =>
    lineWith(
      (text) => text.includes(word),
      () => new RegExp(`(?<![\\w-])${quoteRegex(word)}(?![\\w-])`, 'g'),
    )
  const warnings: string[] = []

  const at = new Date(now())
  const all = lines.join('\n')
  for (const name of ['datetime', 'epoch'] as const) {
    const mayHold = (text: string): boolean => mayHoldRecent(name, text, at)
    const line =
      mayHold(all) &&
      lineWith(
        mayHold,
        () => (builtInSpan(name) as NamedSpan).finder,
        (text) => isRecent(name, text, at),
      )
    if (line)
      warnings.push(
        `today's date was recorded, so the test will fail tomorrow: ${quote(line)}. Add ${isSnapshot ? `mutable: ['${name}'] to the plugin's options` : `mutable('${name}')`}, or run npx vitest-golden learn.`,
      )
  }

  const host = hostname()
  const withHost = host.length > 3 && host !== 'localhost' && lineWithWord(host)
  if (withHost)
    warnings.push(
      `this host's name was recorded, so the test will fail elsewhere: ${quote(withHost)}. Add ${isSnapshot ? "vars: { host: os.hostname() } to the plugin's options" : 'vars({ host: os.hostname() })'}.`,
    )

  const { homeDir, tmpDir, rootDir } = all.includes('~') ? context.variables : {}
  const belowHome = [tmpDir, rootDir].filter(
    (path) => typeof path === 'string' && typeof homeDir === 'string' && isInside(homeDir, path),
  )
  const withTilde = belowHome
    .map((path) => lineWithWord(`~${sep}${relative(String(homeDir), String(path))}`))
    .find(Boolean)
  if (withTilde)
    warnings.push(
      `a path was recorded as ~ and the way from this user's home, so the test will fail elsewhere: ${quote(withTilde)}. Pass that spelling in vars, or give the program another HOME.`,
    )

  if (all.includes('process.exit unexpectedly called with'))
    warnings.push(
      "Vitest's error for process.exit() was recorded, which the program never prints outside a test. Run it as a command, with transcript.run() or transcript.start().",
    )

  const frame = all.includes('at ') && lines.map(foreignFrameIn).find(Boolean)
  if (frame)
    warnings.push(
      `a stack frame of Node or of a package was recorded, so the test will fail when that is upgraded: ${quote(frame)}. Set the option stacks: 'strip'.`,
    )
  return warnings
}
