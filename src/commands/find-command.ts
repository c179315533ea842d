// Which file a command names. The project's own `bin` entries come before PATH, as they are what its tests are about.
import { delimiter, join, resolve } from 'node:path'
import { readIfExists } from '../store/files.js'
import { orUndefined } from '../support/errors.js'
import { existsSync, statSync } from '../support/real-fs.js'
import { parseJson } from '../support/real-json.js'
import { realPlatform } from '../support/real-node.js'
import { quote } from '../support/safe-text.js'
import { directoriesUpFrom, type Environment, variableOf } from './environment.js'
import type { ChildPlan } from './process/child.js'

/** A text says why there is none. */
export function findCommand(
  command: string,
  args: readonly string[],
  root: string,
  cwd: string,
  env: Environment,
): Pick<ChildPlan, 'file' | 'argv0' | 'args'> | string {
  const own = ownBin(command, root)
  if (own) {
    if (!existsSync(own))
      return `the project's bin entry leads to ${quote(own)}, which is missing. Build the project first.`
    // A build seldom sets the executable bit, and Windows has none.
    const firstLine = String(readIfExists(own, own)?.subarray(0, 200)).split('\n', 1)[0] ?? ''
    const isForNode = firstLine.startsWith('#!') ? /[ /]node\s*$/.test(firstLine) : /\.[cm]?js$/.test(own)
    return isForNode ? { file: process.execPath, args: [own, ...args] } : { file: own, args }
  }

  const hasSlash = (realPlatform === 'win32' ? /[\\/]/ : /\//).test(command)
  const directories = hasSlash ? [''] : (variableOf(env, 'PATH') ?? '/usr/bin:/bin').split(delimiter)
  const extensions = variableOf(env, 'PATHEXT') ?? '.COM;.EXE;.BAT;.CMD'
  const endings = realPlatform === 'win32' ? [...extensions.split(';'), ''] : ['']
  let notExecutable: string | undefined
  for (const directory of directories) {
    for (const path of endings.map((ending) => resolve(cwd, directory, command + ending))) {
      const stats = orUndefined(() => statSync(path, { throwIfNoEntry: false }))
      if (!stats?.isFile()) continue
      if (realPlatform === 'win32') return { file: path, args }
      if (stats.mode & 0o111) return { file: hasSlash ? command : path, argv0: command, args }
      notExecutable ??= path
    }
  }
  if (notExecutable)
    return `it could not be started from ${quote(notExecutable)}. Check that it is executable.`
  const hint = /\s/.test(command)
    ? 'There is no shell: pass the arguments as a list.'
    : "It is looked for in the project's bin entries, in node_modules/.bin and on PATH, or from cwd if it has a slash."
  return `the command ${quote(command)} was not found. ${hint}`
}

/** From the nearest package.json at or above the root. */
function ownBin(command: string, root: string): string | undefined {
  const directory = directoriesUpFrom(root).find((one) => existsSync(join(one, 'package.json')))
  if (directory === undefined) return undefined
  const manifest = orUndefined(() =>
    parseJson(String(readIfExists(join(directory, 'package.json'), 'package.json')).trim()),
  )
  const bins =
    typeof manifest?.bin === 'string'
      ? { [String(manifest.name).replace(/^@.*\//, '')]: manifest.bin }
      : manifest?.bin
  const path = bins && Object.hasOwn(bins, command) ? bins[command] : undefined
  return typeof path === 'string' ? resolve(directory, path) : undefined
}
