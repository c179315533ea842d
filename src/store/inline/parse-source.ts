// A source file as a syntax tree.
import type { Program } from 'oxc-parser'
import { GoldenError } from '../../support/errors.js'
import { loadOxcParser } from '../../support/lazy-imports.js'

const WAY_OUT = 'Use a golden file, or write the literal by hand.'

/** `file` gives the language, and is how errors name the source. */
export function parseSource(source: string, file: string): Program {
  const { parseSync } = parser(file)
  const lang = languageOf(file)
  const parsed = parseSync(file, source, { lang, sourceType: 'module' })
  const [error] = parsed.errors
  if (!error) return parsed.program
  const script = parseSync(file, source, { lang, sourceType: 'commonjs' })
  if (script.errors.length === 0) return script.program
  const at = error.labels[0]?.start
  throw new GoldenError(
    `cannot parse this file (${error.message}), so no golden can be written in it. ${WAY_OUT}`,
    { file, line: at === undefined ? undefined : source.slice(0, at).split('\n').length },
  )
}

function languageOf(file: string): 'ts' | 'tsx' | 'jsx' {
  if (/\.[cm]?ts$/.test(file)) return 'ts'
  return file.endsWith('.tsx') ? 'tsx' : 'jsx'
}

function parser(file: string): ReturnType<typeof loadOxcParser> {
  try {
    return loadOxcParser()
  } catch (cause) {
    throw new GoldenError(
      `cannot load oxc-parser, so no golden can be written in this file. Install again on this system, with optional dependencies and on Node 20.19 or 22.12 and later. If a setup file fakes process.platform, add the plugin. ${WAY_OUT}`,
      { file },
      { cause },
    )
  }
}
