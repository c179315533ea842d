// What a command prints must not depend on whose machine it runs on, so it starts from next to nothing.
import { delimiter, dirname, join } from 'node:path'
import { realPlatform } from '../support/real-node.js'

export type Environment = Readonly<Record<string, string | undefined>>

const NEEDED =
  /^(?:TMPDIR|TEMP|TMP|NODE_V8_COVERAGE|SYSTEMROOT|SYSTEMDRIVE|WINDIR|COMSPEC|PATHEXT|LD_LIBRARY_PATH|DYLD_LIBRARY_PATH)$/i

/** On Windows, the case of a variable's name does not count. */
const normalName = (name: string): string => (realPlatform === 'win32' ? name.toUpperCase() : name)

export function variableOf(env: Environment, wanted: string): string | undefined {
  return Object.entries(env).findLast(([name]) => normalName(name) === wanted)?.[1]
}

export function directoriesUpFrom(directory: string): string[] {
  return dirname(directory) === directory
    ? [directory]
    : [directory, ...directoriesUpFrom(dirname(directory))]
}

/** Without a `home` of its own, the command inherits the real environment. */
export function environmentOf(root: string, home: string | undefined, own: Environment): Environment {
  const bins = directoriesUpFrom(root).map((directory) => join(directory, 'node_modules/.bin'))
  const PATH = [...bins, dirname(process.execPath), variableOf(process.env, 'PATH')]
    .filter(Boolean)
    .join(delimiter)
  // Under Yarn PnP, no package can be found without Yarn's loader.
  const kept = Object.entries(process.env).filter(([name]) =>
    home
      ? NEEDED.test(name) || (name === 'NODE_OPTIONS' && process.versions.pnp)
      : normalName(name) !== 'PATH',
  )
  const windows = home && realPlatform === 'win32' && { USERPROFILE: home, APPDATA: home, LOCALAPPDATA: home }
  const clean = home && { HOME: home, ...windows, TZ: 'UTC', LANG: 'C.UTF-8', COLUMNS: '80' }
  return { ...Object.fromEntries(kept), PATH, ...clean, ...own }
}
