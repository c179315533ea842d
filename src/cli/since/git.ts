// What git knows of the files below the working directory.

import { spawnSync } from 'node:child_process'
import { firstLine, GoldenError } from '../../support/errors.js'
import { safeLine } from '../../support/safe-text.js'

/** Paths are from the working directory. An added file has no `from`, and a removed one no `to`. */
export interface ChangedFile {
  readonly from?: string | undefined
  readonly to?: string | undefined
}

function git(args: readonly string[], whatFailed: (said: string) => string, input?: string): Buffer {
  const { error, status, stdout, stderr } = spawnSync('git', args, {
    input,
    maxBuffer: Number.POSITIVE_INFINITY,
  })
  if (error) throw new GoldenError(`--since needs git, which did not start (${error.message}).`)
  if (status !== 0) throw new GoldenError(whatFailed(safeLine(firstLine(stderr.toString()))))
  return stdout
}

/** The full id of the commit. */
export function resolveCommit(name: string): string {
  git(
    ['rev-parse', '--show-toplevel'],
    (said) => `--since needs a git working tree, and this directory is in none (${said}).`,
  )
  const unknown = (): string =>
    `git knows no commit "${safeLine(name)}". Give --since a branch, a tag or a commit's id.`
  return git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`], unknown)
    .toString()
    .trim()
}

/** Also the files that git does not track yet, unless it ignores them. */
export function changedFiles(commit: string): ChangedFile[] {
  const list = (...args: string[]): string[] =>
    git(args, (said) => `git failed: ${said}`)
      .toString()
      .split('\0')
      .slice(0, -1)
  const fields = list(
    'diff',
    '--name-status',
    '-z',
    '--find-renames',
    '--relative',
    '--ignore-submodules',
    commit,
    '--',
  )
  const files: ChangedFile[] = []
  for (let at = 0; at < fields.length; ) {
    const [status, from] = [fields[at++]?.[0], fields[at++]]
    const to = status === 'R' || status === 'C' ? fields[at++] : from
    files.push({
      from: status === 'A' || status === 'C' ? undefined : from,
      to: status === 'D' ? undefined : to,
    })
  }
  return [...files, ...list('ls-files', '-z', '--others', '--exclude-standard').map((to) => ({ to }))]
}

/** The bytes that these files had in the commit, by path. One process of git reads them all. */
export function filesAt(commit: string, paths: readonly string[]): Map<string, Buffer> {
  const asked = paths.filter((path) => !path.includes('\n'))
  const answer = git(
    ['cat-file', '--batch'],
    (said) => `git failed: ${said}`,
    asked.map((path) => `${commit}:./${path}\n`).join(''),
  )
  const files = new Map<string, Buffer>()
  let at = 0
  for (const path of asked) {
    const start = answer.indexOf(10, at) + 1
    const size = /^\w+ \w+ (\d+)\n$/.exec(answer.toString('utf8', at, start))?.[1]
    if (size !== undefined) files.set(path, answer.subarray(start, start + Number(size)))
    at = size === undefined ? start : start + Number(size) + 1
  }
  return files
}
