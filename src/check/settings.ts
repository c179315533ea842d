import { relative, sep } from 'node:path'
import { Context, type ContextInput } from '../language/context.js'
import { isAbsolutePath } from '../language/path-spellings.js'
import type { Variables } from '../language/template/nunjucks.js'
import { type AnsiMode, type Normalization, normalizeOutput, type Output } from '../normalize/output.js'
import { type Address, isSnapshot } from '../store/change.js'
import { checkSize, DEFAULT_MAX_BYTES, resolvePath } from '../store/files.js'
import { once } from '../support/once.js'
import { fileOrigin, type Origin, UNNAMED } from '../support/origin.js'
import { toJson } from '../support/real-json.js'
import { homeDirectory, startedIn, tmpdir } from '../support/real-node.js'
import { inMode } from './audit-pattern.js'
import { resolveAll } from './named-patterns.js'
import { asList, type Options } from './options.js'
import type { ResolvedPattern } from './pattern-interface.js'

/** The options of one check, with their defaults filled in and their patterns and rules made ready. */
export interface Settings extends Normalization {
  readonly options: Options
  readonly maxBytes: number
  readonly errorProperties: boolean | 'deep' | undefined
  readonly context: Context
  readonly using: ResolvedPattern | undefined
  /** Whether the golden is one of Vitest's own snapshots, which take their options from the plugin alone. */
  readonly isSnapshot: boolean
  readonly kind: Address['kind']
  /** A snapshot of a project without the option `snapshots` is only text, and none may be written with a tag. */
  readonly readsNoTags: boolean
}

/** What a test's fixtures know of a check, beyond its options. */
export interface TestDetails extends Pick<ContextInput, 'during' | 'exactResults' | 'size'> {
  readonly origin?: Origin
  readonly kind?: Address['kind']
  readonly readsNoTags?: boolean
}

/** `builtIn` holds variables such as `tmpDir`. A recording writes them back as tags, like the user's own. */
export function settingsOf(
  options: Options,
  builtIn: Variables = {},
  { origin, during, exactResults, kind = 'golden-file', readsNoTags = false, size }: TestDetails = {},
): Settings {
  const {
    during: period,
    stacks,
    errorProperties,
    exact = false,
    spans = {},
    mutable = [],
    maxBytes = DEFAULT_MAX_BYTES,
  } = options
  const named = asList(options.using)
  const patterns = named.length > 0 ? resolveAll(named, 'using()') : undefined
  const ansi = options.ansi ?? defaultAnsi(exact, size)
  const normalize = options.normalize ?? patterns?.mode
  const given = options.vars ? { ...builtIn, ...options.vars } : builtIn
  const tmpName =
    typeof given.tmpDir === 'string' && isAbsolutePath(given.tmpDir)
      ? given.tmpDir.split(/[\\/]/).findLast(Boolean)
      : undefined
  // A last part such as `out` is an ordinary word, which must not be recorded as `<< tmpName >>`.
  const vars =
    tmpName && tmpName.length >= 6 && /[^a-z]/.test(tmpName) ? { ...given, tmpName, ...options.vars } : given
  const rootDir = builtIn.rootDir ?? process.cwd()
  const constants = {
    platform: process.platform,
    sep,
    jsonSep: toJson(sep).slice(1, -1),
    rootDir,
    homeDir: homeDirectory(),
    osTmpDir: tmpdir(),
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
    origin: origin ?? (options.file ? fileOrigin(options.file) : UNNAMED),
    vars,
    constants,
    spans,
    mutable,
    during: period
      ? () => ({ from: period.from.getTime(), to: period.to.getTime() })
      : during && once(during),
    exactResults,
    plainNamesOnly: isSnapshot({ kind }),
    resolvePath,
    waysTo,
  })
  const using = patterns && inMode(patterns, normalize)
  return {
    exact,
    ansi,
    size,
    stacks,
    errorProperties,
    normalize,
    options,
    maxBytes,
    context,
    using,
    isSnapshot: isSnapshot({ kind }),
    kind,
    readsNoTags,
  }
}

function defaultAnsi(exact: boolean, size: TestDetails['size']): AnsiMode {
  if (exact) return 'keep'
  return size ? 'screen' : 'strip'
}

export function outputOf(text: string, settings: Settings): Output {
  const size = text.length > settings.maxBytes ? text.length : Buffer.byteLength(text)
  checkSize(size, settings.maxBytes, 'output')
  return normalizeOutput(text, settings)
}
