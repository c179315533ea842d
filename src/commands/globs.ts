// The globs of a tree. One may give the path from the directory, or as the header shows it, which is with `prefix`
// before it. One without a slash matches a name at any depth, and one that starts with `!` is an exception.
import { loadPicomatch } from '../support/lazy-imports.js'

export type Globs = string | readonly string[]

type Matcher = (path: string) => boolean

function compile(globs: readonly string[], prefix: string): Matcher {
  const anywhere = globs
    .map((glob) => glob.replace(/\/$/, ''))
    .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`))
  const matches = globs.length > 0 ? loadPicomatch()(anywhere, { dot: true }) : () => false
  return (path) => matches(path) || (prefix !== '' && matches(prefix + path))
}

function divide(globs: Globs): { wanted: string[]; exceptions: string[] } {
  const all = [globs].flat()
  const exceptions = all.filter((glob) => /^!(?!\()/.test(glob))
  return {
    wanted: all.filter((glob) => !exceptions.includes(glob)),
    exceptions: exceptions.map((glob) => glob.slice(1)),
  }
}

export function matcherOf(globs: Globs, prefix: string): Matcher {
  const { wanted, exceptions } = divide(globs)
  const isWanted = wanted.length === 0 && exceptions.length > 0 ? () => true : compile(wanted, prefix)
  const isExcepted = compile(exceptions, prefix)
  return (path) => isWanted(path) && !isExcepted(path)
}

/** Those that match none of the files. */
export function deadGlobs(globs: Globs, prefix: string, files: readonly string[]): string[] {
  const { wanted } = divide(globs)
  if (wanted.length === 0)
    return [globs].flat().length > 0 && !files.some(matcherOf(globs, prefix)) ? [globs].flat() : []
  return wanted.filter((glob) => !files.some(compile([glob], prefix)))
}

/** An ignored directory is still looked into if an exception names a path in it, or it is ignored as `dir/**`. */
export function ignoreRule(
  globs: Globs | undefined,
  prefix: string,
): (path: string, isInIgnored: boolean) => boolean | 'but for exceptions' {
  if (globs === undefined) return (path) => /(?:^|\/)(?:\.git|node_modules)$/.test(path)
  const { wanted, exceptions } = divide(globs)
  const isMatched = matcherOf(globs, prefix)
  const isExcepted = compile(exceptions, prefix)
  const above = exceptions.flatMap((glob) => {
    const steps = glob.replace(/^\.?\//, '').split('/')
    return steps.slice(1).map((_, at) => `/${steps.slice(0, at + 1).join('/')}`)
  })
  const mayHoldException = compile(
    exceptions.length > 0 ? [...above, ...wanted.filter((glob) => glob.endsWith('/**'))] : [],
    prefix,
  )
  return (path, isInIgnored) => {
    const isIgnored = isInIgnored ? !isExcepted(path) : isMatched(path)
    return isIgnored && mayHoldException(path) ? 'but for exceptions' : isIgnored
  }
}
