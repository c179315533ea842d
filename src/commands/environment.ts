// What a command prints must not depend on whose machine it runs on, so it starts from next to nothing.
import { delimiter, dirname, join } from 'node:path'
import { realPlatform } from '../support/real-node.js'

export type Environment = Readonly<Record<string, string | undefined>>

const NEEDED =
  /^(?:TMPDIR|TEMP|TMP|NODE_V8_COVERAGE|SYSTEMROOT|SYSTEMDRIVE|WINDIR|COMSPEC|PATHEXT|LD_LIBRARY_PATH|DYLD_LIBRARY_PATH)$/i
const isPath = (name: string): boolean => (realPlatform === 'win32' ? name.toUpperCase() : name) === 'PATH'

/** Without a `home` of its own, the command inherits the real environment. */
export function environmentOf(root: string, home: string | undefined, own: Environment): Environment {
  const real = Object.entries(process.env)
  const bins: string[] = []
  for (let above = root; bins.at(-1) !== join(above, 'node_modules/.bin'); above = dirname(above))
    bins.push(join(above, 'node_modules/.bin'))
  const PATH = [...bins, dirname(process.execPath), real.find(([name]) => isPath(name))?.[1]]
    .filter(Boolean)
    .join(delimiter)
  // Under Yarn PnP, no package can be found without Yarn's loader.
  const kept = real.filter(([name]) =>
    home ? NEEDED.test(name) || (name === 'NODE_OPTIONS' && process.versions.pnp) : !isPath(name),
  )
  const windows = home && realPlatform === 'win32' && { USERPROFILE: home, APPDATA: home, LOCALAPPDATA: home }
  const clean = home && { HOME: home, ...windows, TZ: 'UTC', LANG: 'C.UTF-8', COLUMNS: '80' }
  return { ...Object.fromEntries(kept), PATH, ...clean, ...own }
}
