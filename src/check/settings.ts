import { relative } from 'node:path'
import { Context, type ContextInput } from '../language/context.js'
import { isAbsolutePath } from '../language/path-spellings.js'
import type { Variables } from '../language/template/nunjucks.js'
import { type Normalization, normalizeOutput, type Output } from '../normalize/output.js'
import { checkSize, DEFAULT_MAX_BYTES, resolvePath } from '../store/files.js'
import { homeDirectory, startedIn } from '../support/real-node.js'
import { inMode } from './audit-pattern.js'
import { resolveAll } from './named-patterns.js'
import type { Options } from './options.js'
import type { ResolvedPattern } from './pattern-interface.js'

/** The options of one check, with their defaults filled in and their patterns and rules made ready. */
export interface Settings extends Normalization {
  readonly options: Options
  readonly maxBytes: number
  readonly context: Context
  readonly using: ResolvedPattern | undefined
}

/** `builtIn` are variables that recording writes back, like the user's own. */
export function settingsOf(
  options: Options,
  builtIn: Variables = {},
  {
    file = options.file,
    isTranscript,
    size,
  }: Partial<Pick<ContextInput, 'file' | 'isTranscript' | 'size'>> = {},
): Settings {
  const { exact = false, spans = {}, mutable = [], maxBytes = DEFAULT_MAX_BYTES } = options
  const using = options.using?.length ? resolveAll(options.using, 'using()') : undefined
  const ansi = options.ansi ?? (exact ? 'keep' : size ? 'screen' : 'strip')
  const normalize = options.normalize ?? using?.mode
  const given = options.vars ? { ...builtIn, ...options.vars } : builtIn
  const tmpName =
    typeof given.tmpDir === 'string' && isAbsolutePath(given.tmpDir)
      ? given.tmpDir.split(/[\\/]/).findLast(Boolean)
      : undefined
  // A name like `out` is a word, and no sign of the directory.
  const vars =
    tmpName && tmpName.length >= 6 && /[^a-z]/.test(tmpName) ? { ...given, tmpName, ...options.vars } : given
  const rootDir = builtIn.rootDir ?? process.cwd()
  const constants = {
    platform: process.platform,
    rootDir,
    homeDir: homeDirectory(),
    ...(tmpName && { tmpName }),
  }
  const waysTo = (path: string): string[] => {
    const real = resolvePath(path) ?? path
    return [...new Set([startedIn, process.cwd(), String(rootDir)])].flatMap((from) => [
      relative(from, path),
      relative(from, real),
    ])
  }
  const context = new Context({
    exact,
    ansi,
    normalize,
    file,
    vars,
    constants,
    spans,
    mutable,
    isTranscript,
    resolvePath,
    waysTo,
  })
  return {
    exact,
    ansi,
    size,
    normalize,
    options,
    maxBytes,
    context,
    using: using && inMode(using, normalize),
  }
}

export function outputOf(text: string, settings: Settings): Output {
  checkSize(
    text.length > settings.maxBytes ? text.length : Buffer.byteLength(text),
    settings.maxBytes,
    'output',
  )
  return normalizeOutput(text, settings)
}
